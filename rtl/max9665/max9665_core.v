`default_nettype none

// MAX9665, MAX9666 and MAX9667: byte-wide registers, the MOV command and the single-wire interface.
// The ports are described in docs/cores.md.
module max9665_core #(
    parameter CLK_HZ = 12_000_000
) (
    input  wire         clk_i,
    input  wire         scl_i,
    input  wire         sda_i,
    output wire         sda_pull_o,
    input  wire         dvdd_ok_i,
    input  wire         avdd_on_i,
    input  wire         avdd_burn_i,
    input  wire         hot_i,
    input  wire         cool_i,
    input  wire         ce_i,
    input  wire         ctl_low_i,
    input  wire         ctl_high_i,
    input  wire         ctl_ramp_i,
    input  wire         ctl_vpp_i,

    input  wire [  1:0] variant_i,
    input  wire         typical_i,
    input  wire         undefined_i,

    output wire [  1:0] phase_o,
    output wire         addressed_o,
    output wire [129:0] dacs_o,
    output wire [ 10:0] outputs_on_o,
    output reg  [  4:0] pointer_o,

    input  wire [  3:0] nvm_word_i,
    output wire [  9:0] nvm_code_o,
    output wire [ 15:0] nvm_burns_o,
    input  wire         nvm_write_i,
    input  wire [  9:0] nvm_code_i,
    input  wire [ 15:0] nvm_burns_i,
    output wire         stored_o,
    output wire [  3:0] stored_word_o,
    output wire [  9:0] stored_code_o,
    output wire [ 15:0] stored_burns_o,

    input  wire         absent_i,
    input  wire         slow_burn_i,
    input  wire         worn_out_i,
    input  wire         wears_out_i,
    input  wire         refuse_i,
    input  wire [ 15:0] refuse_byte_i,
    input  wire         stick_sda_i,
    input  wire         clear_faults_i,

    input  wire [ 27:0] skip_i,
    output wire [ 27:0] quiet_o
);
  localparam [1:0] RESET = 2'd0, READY = 2'd2, BURNING = 2'd3;
  localparam [3:0] VCOMMIN = 4'd0, VCOMMAX = 4'd1, VCOM = 4'd2, GMA0 = 4'd3;
  localparam BITS = $clog2(CLK_HZ / 500);
  localparam LOAD_MAX = CLK_HZ / 2500 - 1, LOAD_TYP = CLK_HZ / 100 * 3 / 100 - 1;

  // Tables 6 to 8 of the datasheet: from GMA9 down to GMA0, then VCOM, VCOMMAX and VCOMMIN.
  localparam [29:0] COMMON = {10'h200, 10'h3ff, 10'h000};
  localparam [479:0] FACTORY = {
    30'd0, 10'h080, 10'h0c0, 10'h100, 10'h140, 10'h180,
           10'h280, 10'h2c0, 10'h300, 10'h340, 10'h380, COMMON,  // MAX9667
    50'd0, 10'h080, 10'h0c0, 10'h100, 10'h180,
           10'h280, 10'h300, 10'h340, 10'h380, COMMON,           // MAX9666
    70'd0, 10'h080, 10'h100, 10'h180,
           10'h280, 10'h300, 10'h380, COMMON                     // MAX9665
  };

  wire [3:0] last_word = variant_i[1] ? 4'd12 : variant_i[0] ? 4'd10 : 4'd8;
  wire [9:0] channels = variant_i[1] ? 10'h3ff : variant_i[0] ? 10'h0ff : 10'h03f;
  wire [9:0] middle_channels = variant_i[1] ? 10'h030 : variant_i[0] ? 10'h018 : 10'h00c;

  // ---- Supplies, temperature and the single-wire interface

  wire dvdd_ok, avdd_on, avdd_burn, hot, cool, shutdown, inputs_settled;
  wire ce, ctl_low, ctl_high, ctl_ramp, ctl_vpp;

  max96xx_synchroniser #(.WIDTH(10)) comparators (
      .clk_i(clk_i),
      .bits_i({dvdd_ok_i, avdd_on_i, avdd_burn_i, hot_i, cool_i,
               ce_i, ctl_low_i, ctl_high_i, ctl_ramp_i, ctl_vpp_i}),
      .bits_o({dvdd_ok, avdd_on, avdd_burn, hot, cool, ce, ctl_low, ctl_high, ctl_ramp, ctl_vpp}),
      .settled_o(inputs_settled));
  max96xx_thermostat thermostat (
      .clk_i(clk_i), .reset_i(!dvdd_ok), .hot_i(hot), .cool_i(cool), .shutdown_o(shutdown));

  wire driving = (phase_o == READY || phase_o == BURNING) && avdd_on;

  assign outputs_on_o = driving ? {shutdown ? middle_channels : channels, 1'b1} : 11'd0;

  wire        ctl_holds_bus, step, step_up, ctl_store;
  wire [27:0] ctl_quiet;

  max9665_single_wire #(.CLK_HZ(CLK_HZ)) single_wire (
      .clk_i(clk_i), .reset_i(!dvdd_ok), .typical_i(typical_i), .ce_i(ce), .avdd_burn_i(avdd_burn),
      .idle_i(phase_o == READY && !addressed_o), .low_i(ctl_low), .high_i(ctl_high),
      .ramp_i(ctl_ramp), .vpp_i(ctl_vpp), .holds_bus_o(ctl_holds_bus), .step_o(step),
      .up_o(step_up), .store_o(ctl_store), .skip_i(skip_i), .quiet_o(ctl_quiet));

  wire [9:0] vcom = dacs_o[10*VCOM+:10];
  wire       at_end = vcom == {10{step_up}};
  wire [9:0] stepped = vcom + {{9{!step_up && !at_end}}, !at_end};

  // ---- Messages

  // What the next written byte is. A byte at an odd address acts only as a LATER one, since only
  // then has its high byte come directly before it (M65-2). CLOSED follows the start of a burn.
  localparam [1:0] POINTER = 2'd0, FIRST = 2'd1, LATER = 2'd2, CLOSED = 2'd3;

  reg  [1:0] expect_q;
  reg  [1:0] high_q;  // the previous byte's two bits of a code
  reg        mov_q;   // the previous byte was the operation MOV

  wire [7:0] received;
  wire [9:0] read_code;
  wire       message_begins, write, read, bus_settled;

  wire       at_command = pointer_o[4:1] == 0;
  wire [3:0] pointed = pointer_o[4:1] - 1'b1;
  wire       past_end = !at_command && pointed > last_word;
  wire [7:0] read_byte = past_end ? 8'hff : at_command ? {8{undefined_i}} :
                         pointer_o[0] ? read_code[7:0] : {{6{undefined_i}}, read_code[9:8]};

  // An operand is a source and a destination. Each is a block (window, VCOM, gamma, all) and a bit
  // that is set for its MTP side (M65-5).
  wire       operand = mov_q && expect_q == LATER;
  wire       one_block = !received[7] && !received[3] && received[6:5] == received[2:1];
  wire [1:0] block = phase_o == RESET ? 2'd3 : ctl_store ? 2'd1 : received[2:1];
  wire       load = write && operand && received[4] && !received[0];
  wire       burn = write && operand && !received[4] && received[0] && avdd_burn;

  max96xx_i2c_target #(.CLK_HZ(CLK_HZ)) bus (
      .clk_i(clk_i), .reset_i(!dvdd_ok), .scl_i(scl_i), .sda_i(sda_i), .sda_pull_o(sda_pull_o),
      .address_i(7'h4f), .answer_i(phase_o == READY && !ctl_holds_bus && !absent_i),
      .addressed_o(addressed_o), .begin_o(message_begins), .byte_o(received),
      .accept_i(expect_q != CLOSED && (one_block || !operand)), .write_o(write),
      .read_byte_i(read_byte), .read_o(read), .refuse_i(refuse_i), .refuse_byte_i(refuse_byte_i),
      .stick_sda_i(stick_sda_i), .clear_faults_i(clear_faults_i), .settled_o(bus_settled));

  wire word_written = write && expect_q == LATER && pointer_o[0] && !at_command && !past_end;

  initial begin
    expect_q = POINTER;
    {high_q, mov_q} = 0;
    pointer_o = 0;
  end

  always @(posedge clk_i) begin
    if (message_begins) expect_q <= POINTER;
    else if (burn) expect_q <= CLOSED;
    else if (write) expect_q <= expect_q == POINTER ? FIRST : LATER;

    if (!dvdd_ok) pointer_o <= 0;
    else if (write && expect_q == POINTER) pointer_o <= received[4:0] | {5{|received[7:5]}};
    else if ((write || read) && !past_end) pointer_o <= pointer_o + 1'b1;

    if (write) {high_q, mov_q} <= {received[1:0], pointer_o == 0 && received == 8'h01};
  end

  // ---- Registers and MTP

  reg  [ 3:0] first, last;

  always @* begin
    case (block)
      2'd0: {first, last} = {VCOMMIN, VCOMMAX};
      2'd1: {first, last} = {VCOM, VCOM};
      2'd2: {first, last} = {GMA0, last_word};
      2'd3: {first, last} = {VCOMMIN, last_word};
    endcase
  end

  wire [ 3:0] mtp_word, unused_put_word;
  wire [ 9:0] mtp_code;
  wire        fetch, bank_busy;
  wire [27:0] mtp_quiet;
  reg         fetched_q;
  reg  [ 3:0] fetched_word_q;

  initial {fetched_q, fetched_word_q} = 0;
  always @(posedge clk_i) {fetched_q, fetched_word_q} <= {fetch, mtp_word};

  max96xx_mtp_controller #(.CLK_HZ(CLK_HZ), .BITS(BITS), .WORD_BITS(4)) controller (
      .clk_i(clk_i), .dvdd_ok_i(dvdd_ok), .avdd_burn_i(avdd_burn), .phase_o(phase_o),
      .load_last_i(typical_i ? LOAD_TYP[BITS-1:0] : LOAD_MAX[BITS-1:0]),
      .word_ms_i(typical_i ? 6'd30 : 6'd32), .cap_ms_i(typical_i ? 9'd400 : 9'd450),
      .slow_burn_i(slow_burn_i), .load_i(load), .burn_i(burn), .to_cap_i(block == 2'd3),
      .store_i(ctl_store), .first_i(first), .last_i(last), .word_o(mtp_word),
      .next_word_i(mtp_word + 1'b1), .fetch_o(fetch), .store_o(stored_o), .skip_i(skip_i),
      .quiet_o(mtp_quiet));

  max96xx_mtp_array #(.WORD_BITS(4), .FACTORY(FACTORY)) mtp (
      .clk_i(clk_i), .variant_i(variant_i), .word_i(mtp_word), .code_o(mtp_code),
      .store_i(stored_o), .code_i(read_code), .worn_out_i(worn_out_i), .wears_out_i(wears_out_i),
      .stored_code_o(stored_code_o), .stored_burns_o(stored_burns_o), .nvm_word_i(nvm_word_i),
      .nvm_code_o(nvm_code_o), .nvm_burns_o(nvm_burns_o), .nvm_write_i(nvm_write_i),
      .nvm_code_i(nvm_code_i), .nvm_burns_i(nvm_burns_i));

  // The host can read only while it is addressed, and no word is stored then.
  max96xx_register_bank #(
      .WORDS(13), .WORD_BITS(4), .VCOM(VCOM), .VCOMMIN(VCOMMIN), .VCOMMAX(VCOMMAX)
  ) bank (
      .clk_i(clk_i), .put_i(fetched_q || step || word_written), .clamp_i(!fetched_q),
      .word_i(fetched_q ? fetched_word_q : step ? VCOM : pointed),
      .code_i(fetched_q ? mtp_code : step ? stepped : {high_q, received}), .busy_o(bank_busy),
      .word_o(unused_put_word), .codes_o(dacs_o),
      .read_word_i(addressed_o && phase_o != BURNING ? pointed : mtp_word),
      .read_code_o(read_code));

  assign stored_word_o = mtp_word;
  assign quiet_o = !inputs_settled || !bus_settled || fetched_q || bank_busy ? 28'd0 :
                   ctl_quiet < mtp_quiet ? ctl_quiet : mtp_quiet;
endmodule

`default_nettype wire
