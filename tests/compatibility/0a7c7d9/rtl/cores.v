// Each core with its parameter and all its ports, by name and at their widths. A bench prints "done"
// if all was well. Delays count half clocks.
`default_nettype none

// The clock, a bus host, and the inputs that all three cores have.
module old_host #(
    parameter CLK_HZ = 0
) (
    input wire        pull,
    input wire [ 1:0] phase,
    input wire        addressed,
    input wire [27:0] quiet
);
  localparam US = 2 * CLK_HZ / 1_000_000;
  localparam [1:0] RESET = 0, LOADING = 1, READY = 2, BURNING = 3;

  reg clk = 0, scl = 1, released = 1, dvdd_ok = 0, absent = 0, nvm_write = 0, skipping = 0;
  reg [27:0] skip = 0;
  wire sda = released && !pull;
  integer clocks = 0, began;

  always #1 clk = !clk;
  always @(posedge clk) clocks <= clocks + 1 + skip;
  always @(negedge clk) skip <= skipping && quiet > 1 && !(&quiet) ? quiet - 1 : 0;
  initial #(5000 * US) require(0, "an end");

  task require(input holds, input [8*32:1] what);
    if (holds !== 1'b1) begin
      $display("expected %0s", what);
      $finish;
    end
  endtask

  // Skips to the end of a phase, which must come `us` after `began`, to within 5 us.
  task expect_phase(input [1:0] wanted, input integer us);
    begin
      require(phase == wanted, "another phase");
      skipping = 1;
      while (phase == wanted) @(negedge clk);
      skipping = 0;
      require(phase == READY, "phase ready");
      require(clocks - began > (us - 5) * (US / 2) && clocks - began < (us + 5) * (US / 2),
              "another time");
      #(4 * US);
    end
  endtask

  // Stores a word through the back door, and then lets the core load.
  task power_up(input integer load_us);
    begin
      #(2 * US) nvm_write = 1;
      #2 nvm_write = 0;
      #(2 * US) require(phase == RESET, "phase reset");
      dvdd_ok = 1;
      began = clocks;
      #(2 * US) expect_phase(LOADING, load_us);
    end
  endtask

  task pins(input new_scl, input new_sda);
    begin
      {scl, released} = {new_scl, new_sda};
      #US;
    end
  endtask

  // Sends nine bits, of which 1 releases SDA, and checks what the wire carried.
  task frame(input [8:0] sent, input [8:0] carried);
    integer i;
    for (i = 8; i >= 0; i = i - 1) begin
      pins(0, released);
      pins(0, sent[i]);
      began = clocks;
      pins(1, sent[i]);
      require(sda == carried[i], "another bit on SDA");
    end
  endtask

  task write(input [7:0] value);
    frame({value, 1'b1}, {value, 1'b0});
  endtask

  task open(input [7:0] address);
    begin
      pins(1, 0);
      write(address);
      require(addressed, "addressed_o");
    end
  endtask

  task close;
    begin
      pins(0, released);
      pins(0, 0);
      pins(1, 0);
      pins(1, 1);
      #US require(!addressed, "no addressed_o");
    end
  endtask

  task read_byte(input [7:0] address, input [7:0] value);
    begin
      open(address | 8'd1);
      frame(9'h1ff, {value, 1'b1});
      close;
    end
  endtask

  task finish_absent(input [7:0] address);
    begin
      absent = 1;
      pins(1, 0);
      frame({address, 1'b1}, {address, 1'b1});
      $display("done");
      $finish;
    end
  endtask
endmodule

module old_bench_9660;
  localparam CLK_HZ = 48_000_000;

  wire sda_pull, addressed, outputs_on, stored;
  wire [1:0] phase;
  wire [4:0] nvm_burns;
  wire [6:0] dacs, nvm_code;
  wire [27:0] quiet;

  old_host #(.CLK_HZ(CLK_HZ)) host (sda_pull, phase, addressed, quiet);

  max9660_core #(.CLK_HZ(CLK_HZ)) core (
      .clk_i(host.clk), .scl_i(host.scl), .sda_i(host.sda), .sda_pull_o(sda_pull),
      .dvdd_ok_i(host.dvdd_ok), .avdd_on_i(1'b1), .avdd_burn_i(1'b1), .undefined_i(1'b1),
      .phase_o(phase), .addressed_o(addressed), .dacs_o(dacs), .outputs_on_o(outputs_on),
      .nvm_code_o(nvm_code), .nvm_burns_o(nvm_burns), .nvm_write_i(host.nvm_write),
      .nvm_code_i(7'h2a), .nvm_burns_i(5'd7), .stored_o(stored), .absent_i(host.absent),
      .slow_burn_i(1'b0), .worn_out_i(1'b0), .refuse_i(1'b0), .refuse_byte_i(16'd0),
      .stick_sda_i(1'b0), .clear_faults_i(1'b0), .skip_i(host.skip), .quiet_o(quiet));

  integer stores = 0;
  always @(posedge host.clk) if (stored) stores <= stores + 1;

  initial begin
    host.power_up(10);
    host.require(dacs == 7'h2a && outputs_on, "the stored code");
    host.read_byte(8'h9e, 8'h55);
    host.open(8'h9e);
    host.write(8'h61);
    host.write(8'h60);
    host.close;
    host.expect_phase(host.BURNING, 500_000);
    host.require(dacs == 7'h30 && nvm_code == 7'h30 && nvm_burns == 8 && stores == 1, "a burn");
    host.finish_absent(8'h9e);
  end
endmodule

module old_bench_9665;
  localparam CLK_HZ = 12_000_000;

  wire sda_pull, addressed, stored;
  wire [1:0] phase;
  wire [3:0] stored_word;
  wire [4:0] pointer;
  wire [9:0] nvm_code, stored_code;
  wire [10:0] outputs_on;
  wire [15:0] nvm_burns, stored_burns;
  wire [27:0] quiet;
  wire [129:0] dacs;

  old_host #(.CLK_HZ(CLK_HZ)) host (sda_pull, phase, addressed, quiet);

  max9665_core #(.CLK_HZ(CLK_HZ)) core (
      .clk_i(host.clk), .scl_i(host.scl), .sda_i(host.sda), .sda_pull_o(sda_pull),
      .dvdd_ok_i(host.dvdd_ok), .avdd_on_i(1'b1), .avdd_burn_i(1'b1), .hot_i(1'b0), .cool_i(1'b1),
      .ce_i(1'b0), .ctl_low_i(1'b0), .ctl_high_i(1'b0), .ctl_ramp_i(1'b0), .ctl_vpp_i(1'b0),
      .variant_i(2'd1), .typical_i(1'b1), .undefined_i(1'b1), .phase_o(phase),
      .addressed_o(addressed), .dacs_o(dacs), .outputs_on_o(outputs_on), .pointer_o(pointer),
      .nvm_word_i(4'd2), .nvm_code_o(nvm_code), .nvm_burns_o(nvm_burns),
      .nvm_write_i(host.nvm_write), .nvm_code_i(10'h12a), .nvm_burns_i(16'd7), .stored_o(stored),
      .stored_word_o(stored_word), .stored_code_o(stored_code), .stored_burns_o(stored_burns),
      .absent_i(host.absent), .slow_burn_i(1'b0), .worn_out_i(1'b0), .wears_out_i(1'b0),
      .refuse_i(1'b0), .refuse_byte_i(16'd0), .stick_sda_i(1'b0), .clear_faults_i(1'b0),
      .skip_i(host.skip), .quiet_o(quiet));

  reg [29:0] last_store = 0;
  always @(posedge host.clk) if (stored) last_store <= {stored_word, stored_code, stored_burns};

  initial begin
    host.power_up(300);
    host.require(dacs[20+:10] == 10'h12a && dacs[40+:10] == 10'h340, "the stored codes");
    host.require(outputs_on == 11'h1ff, "the outputs of a MAX9666");
    host.open(8'h9e);
    host.write(8'h06);
    host.write(8'h01);
    host.write(8'hf0);
    host.close;
    host.require(dacs[20+:10] == 10'h1f0 && pointer == 5'h08, "a write");
    host.read_byte(8'h9e, 8'hff);
    host.open(8'h9e);
    host.write(8'h00);
    host.write(8'h01);
    host.write(8'h23);
    host.close;
    host.expect_phase(host.BURNING, 30_000);
    host.require(nvm_code == 10'h1f0 && nvm_burns == 8, "a burn");
    host.require(last_store == {4'd2, 10'h1f0, 16'd8}, "stored_o");
    host.finish_absent(8'h9e);
  end
endmodule

module old_bench_9672;
  localparam CLK_HZ = 24_000_000;

  wire sda_pull, addressed, stored;
  wire [1:0] phase;
  wire [4:0] pointer, stored_word;
  wire [9:0] nvm_code, stored_code;
  wire [15:0] nvm_burns, stored_burns;
  wire [16:0] outputs_on;
  wire [27:0] quiet;
  wire [169:0] dacs;
  wire [189:0] registers;

  old_host #(.CLK_HZ(CLK_HZ)) host (sda_pull, phase, addressed, quiet);

  max9672_core #(.CLK_HZ(CLK_HZ)) core (
      .clk_i(host.clk), .scl_i(host.scl), .sda_i(host.sda), .sda_pull_o(sda_pull),
      .dvdd_ok_i(host.dvdd_ok), .avdd_on_i(1'b1), .avdd_burn_i(1'b1), .hot_i(1'b0), .cool_i(1'b1),
      .variant_i(2'd1), .a0_i(1'b1), .undefined_i(1'b1), .phase_o(phase), .addressed_o(addressed),
      .dacs_o(dacs), .outputs_on_o(outputs_on), .registers_o(registers), .pointer_o(pointer),
      .nvm_word_i(5'd16), .nvm_code_o(nvm_code), .nvm_burns_o(nvm_burns),
      .nvm_write_i(host.nvm_write), .nvm_code_i(10'h12a), .nvm_burns_i(16'd7), .stored_o(stored),
      .stored_word_o(stored_word), .stored_code_o(stored_code), .stored_burns_o(stored_burns),
      .absent_i(host.absent), .slow_burn_i(1'b0), .worn_out_i(1'b0), .wears_out_i(1'b0),
      .refuse_i(1'b0), .refuse_byte_i(16'd0), .stick_sda_i(1'b0), .clear_faults_i(1'b0),
      .skip_i(host.skip), .quiet_o(quiet));

  reg [30:0] last_store = 0;
  always @(posedge host.clk) if (stored) last_store <= {stored_word, stored_code, stored_burns};

  initial begin
    host.power_up(250);
    host.require(dacs[160+:10] == 10'h12a && dacs[0+:10] == 10'h3ba, "the stored codes");
    host.require(outputs_on == 17'h13fff, "the outputs of a MAX9673");
    host.read_byte(8'hea, 8'hff);
    host.open(8'hea);
    host.write(8'h12);
    host.write(8'h41);
    host.write(8'hf0);
    host.close;
    host.expect_phase(host.BURNING, 31_000);
    host.require(dacs[160+:10] == 10'h1f0 && pointer == 5'h13, "a write");
    host.require(registers[160+:30] == {10'h21a, 10'h10d, 10'h1f0}, "registers_o");
    host.require(nvm_code == 10'h1f0 && nvm_burns == 8, "a burn");
    host.require(last_store == {5'd16, 10'h1f0, 16'd8}, "stored_o");
    host.finish_absent(8'hea);
  end
endmodule

`default_nettype wire
