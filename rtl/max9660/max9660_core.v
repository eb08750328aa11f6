`default_nettype none

// MAX9660: one 7-bit VCOM code, and 30 one-time slots. The ports are described in docs/cores.md.
module max9660_core #(
    parameter CLK_HZ       = 12_000_000,
    parameter CLEAR_RESETS = 0  // 1 makes clear_faults_i the reset
) (
    input  wire        clk_i,
    input  wire        scl_i,
    input  wire        sda_i,
    output wire        sda_pull_o,
    input  wire        dvdd_ok_i,
    input  wire        avdd_on_i,
    input  wire        avdd_burn_i,

    input  wire        undefined_i,

    output wire [ 1:0] phase_o,
    output wire        addressed_o,
    output reg  [ 6:0] dacs_o,
    output wire        outputs_on_o,

    output reg  [ 6:0] nvm_code_o,
    output reg  [ 4:0] nvm_burns_o,
    input  wire        nvm_write_i,
    input  wire [ 6:0] nvm_code_i,
    input  wire [ 4:0] nvm_burns_i,
    output wire        stored_o,

    input  wire        absent_i,
    input  wire        slow_burn_i,
    input  wire        worn_out_i,
    input  wire        refuse_i,
    input  wire [15:0] refuse_byte_i,
    input  wire        stick_sda_i,
    input  wire        clear_faults_i,

    input  wire [27:0] skip_i,
    output reg  [27:0] quiet_o
);
  localparam [6:0] ADDRESS = 7'h4f, FACTORY_CODE = 7'd64;
  localparam [4:0] SLOTS = 5'd30;

  // ---- Reset and supplies

  // At its first edge a core resets itself.
  reg started_q;
  initial started_q = 1'b0;
  always @(posedge clk_i) started_q <= 1'b1;

  wire reset = CLEAR_RESETS ? clear_faults_i : !started_q;
  wire dvdd_ok, avdd_on, avdd_burn, inputs_news, inputs_settled;
  wire powered = dvdd_ok && !reset;
  wire powers_up, loaded, ready;

  max96xx_synchroniser #(.WIDTH(3)) comparators (
      .clk_i(clk_i), .reset_i(reset), .bits_i({dvdd_ok_i, avdd_on_i, avdd_burn_i}),
      .bits_o({dvdd_ok, avdd_on, avdd_burn}), .news_o(inputs_news), .settled_o(inputs_settled));

  assign outputs_on_o = loaded && avdd_on;

  // ---- Messages

  wire [7:0] received;
  wire [6:0] code = received[7:1];
  wire       to_dac = received[0];
  wire       may_burn = ready && nvm_burns_o < SLOTS;  // M60-2
  wire       write, bus_settled, unused_begin, unused_read;

  max96xx_i2c_target #(.CLK_HZ(CLK_HZ)) bus (
      .clk_i(clk_i), .reset_i(reset), .powered_i(powered), .scl_i(scl_i), .sda_i(sda_i),
      .sda_pull_o(sda_pull_o), .address_i(ADDRESS), .answer_i(loaded && !absent_i),
      .addressed_o(addressed_o), .begin_o(unused_begin), .byte_o(received),
      .accept_i(to_dac || may_burn), .write_o(write), .read_byte_i({dacs_o, undefined_i}),
      .read_o(unused_read), .refuse_i(refuse_i), .refuse_byte_i(refuse_byte_i),
      .stick_sda_i(stick_sda_i), .clear_faults_i(clear_faults_i), .settled_o(bus_settled));

  // ---- The DAC and the slots

  reg  [ 6:0] burn_code_q;
  wire        burn = write && !to_dac && avdd_burn;
  wire        burn_ends, unused_timing;
  wire [27:0] timer_quiet;

  // A burn is one tick, of 500 ms. This core is too small to gain by sleeping.
  max96xx_mtp_controller #(.CLK_HZ(CLK_HZ), .TICK_HZ(2), .LOAD_US(10)) controller (
      .clk_i(clk_i), .awake_i(1'b1), .reset_i(reset), .dvdd_ok_i(dvdd_ok), .avdd_burn_i(avdd_burn),
      .typical_i(1'b0), .slow_burn_i(slow_burn_i), .burn_i(burn), .tick_o(burn_ends),
      .storing_i(1'b0), .finished_i(burn_ends), .phase_o(phase_o), .powers_up_o(powers_up),
      .loaded_o(loaded), .ready_o(ready), .timing_o(unused_timing), .skip_i(skip_i),
      .quiet_o(timer_quiet));

  assign stored_o = burn_ends && powered && avdd_burn;

  initial dacs_o = 0;
  always @(posedge clk_i) begin
    if (reset) dacs_o <= 0;
    else if (powers_up) dacs_o <= nvm_code_o;
    else if (write && to_dac) dacs_o <= code;

    if (reset) burn_code_q <= 0;
    else if (burn) burn_code_q <= code;
  end

  initial {nvm_code_o, nvm_burns_o} = {FACTORY_CODE, 5'd0};  // factory contents
  always @(posedge clk_i) begin
    if (nvm_write_i) {nvm_code_o, nvm_burns_o} <= {nvm_code_i, nvm_burns_i};
    else if (stored_o) begin
      if (!worn_out_i) nvm_code_o <= burn_code_q;
      nvm_burns_o <= nvm_burns_o + 1'b1;
    end
  end

  // ---- Skipping

  always @* begin
    quiet_o = 0;
    if (bus_settled) quiet_o = inputs_settled && !inputs_news && !reset ? timer_quiet : 28'd0;
  end
endmodule

`default_nettype wire
