`default_nettype none

// MAX9665, MAX9666 and MAX9667: byte-wide registers, the MOV command and the single-wire interface.
// The ports are described in docs/cores.md.
module max9665_core #(
    parameter CLK_HZ       = 12_000_000,
    parameter CLEAR_RESETS = 0  // 1 makes clear_faults_i the reset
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
    output reg  [ 27:0] quiet_o
);
  localparam [3:0] VCOMMIN = 4'd0, VCOMMAX = 4'd1, VCOM = 4'd2, GMA0 = 4'd3;

  // Tables 6 to 8 of the datasheet: from GMA9 down to GMA0, then VCOM, VCOMMAX and VCOMMIN.
  localparam [29:0] COMMON = {10'h200, 10'h3ff, 10'h000};
  localparam [639:0] FACTORY = {
    160'd0,
    30'd0, 10'h080, 10'h0c0, 10'h100, 10'h140, 10'h180,
           10'h280, 10'h2c0, 10'h300, 10'h340, 10'h380, COMMON,  // MAX9667
    50'd0, 10'h080, 10'h0c0, 10'h100, 10'h180,
           10'h280, 10'h300, 10'h340, 10'h380, COMMON,           // MAX9666
    70'd0, 10'h080, 10'h100, 10'h180,
           10'h280, 10'h300, 10'h380, COMMON                     // MAX9665
  };

  // ---- Reset, supplies and temperature

  wire awake;  // the clock enable; see the last section

  // At its first edge a core resets itself.
  reg started_q;
  initial started_q = 1'b0;
  always @(posedge clk_i) if (awake) begin
    started_q <= 1'b1;
  end

  wire reset = CLEAR_RESETS ? clear_faults_i : !started_q;
  wire dvdd_ok, avdd_on, avdd_burn, hot, cool, shutdown, inputs_news, inputs_settled;
  wire ce, ctl_low, ctl_high, ctl_ramp, ctl_vpp;
  wire powered = dvdd_ok && !reset;
  wire powers_up, loaded, ready;

  max96xx_synchroniser #(.WIDTH(10)) comparators (
      .clk_i(clk_i), .reset_i(reset),
      .bits_i({dvdd_ok_i, avdd_on_i, avdd_burn_i, hot_i, cool_i,
               ce_i, ctl_low_i, ctl_high_i, ctl_ramp_i, ctl_vpp_i}),
      .bits_o({dvdd_ok, avdd_on, avdd_burn, hot, cool, ce, ctl_low, ctl_high, ctl_ramp, ctl_vpp}),
      .news_o(inputs_news), .settled_o(inputs_settled));
  max96xx_thermostat thermostat (
      .clk_i(clk_i), .awake_i(awake), .powered_i(powered), .hot_i(hot), .cool_i(cool),
      .shutdown_o(shutdown));

  // Copies, so that a simulator need not follow these inputs into all that depends on them.
  reg [1:0] variant_q;
  reg       typical_q;
  always @(posedge clk_i) if (awake) begin
    {variant_q, typical_q} <= {variant_i, typical_i};
  end

  wire [3:0] last_word = variant_q[1] ? 4'd12 : variant_q[0] ? 4'd10 : 4'd8;
  wire [9:0] channels = variant_q[1] ? 10'h3ff : variant_q[0] ? 10'h0ff : 10'h03f;
  wire [9:0] middle_channels = variant_q[1] ? 10'h030 : variant_q[0] ? 10'h018 : 10'h00c;
  wire [9:0] channels_on = shutdown ? middle_channels : channels;

  assign outputs_on_o = loaded && avdd_on ? {channels_on, 1'b1} : 11'd0;

  // ---- The single-wire interface

  wire        ctl_holds_bus, step, step_up, ctl_store, ctl_busy, ctl_timing;
  wire [27:0] ctl_quiet;

  max9665_single_wire #(.CLK_HZ(CLK_HZ)) single_wire (
      .clk_i(clk_i), .awake_i(awake), .powered_i(powered), .typical_i(typical_q), .ce_i(ce),
      .avdd_burn_i(avdd_burn), .idle_i(ready && !addressed_o), .low_i(ctl_low), .high_i(ctl_high),
      .ramp_i(ctl_ramp), .vpp_i(ctl_vpp), .holds_bus_o(ctl_holds_bus), .step_o(step),
      .up_o(step_up), .store_o(ctl_store), .busy_o(ctl_busy), .timing_o(ctl_timing),
      .skip_i(skip_i), .quiet_o(ctl_quiet));

  // A step adds 1 or -1, but nothing at either end of the range (CTL-3).
  wire [9:0] vcom = dacs_o[10*VCOM+:10];
  wire       at_end = vcom == {10{step_up}};
  wire [9:0] stepped = vcom + {{9{!step_up && !at_end}}, !at_end};

  // ---- Messages

  // What the next written byte is. A byte at an odd address acts only as a LATER one, since only
  // then has its high byte come directly before it (M65-2). CLOSED follows the start of a burn.
  localparam [1:0] POINTER = 2'd0, FIRST = 2'd1, LATER = 2'd2, CLOSED = 2'd3;
  localparam [7:0] MOV = 8'h01;
  localparam [1:0] WINDOW_BLOCK = 2'd0, VCOM_BLOCK = 2'd1, GAMMA_BLOCK = 2'd2, ALL_BLOCKS = 2'd3;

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

  // An operand is a source and a destination, a nibble each: 0, a block, and 1 for its MTP (M65-5).
  wire       operand = mov_q && expect_q == LATER;
  wire       one_block = !received[7] && !received[3] && received[6:5] == received[2:1];
  wire       from_mtp = received[4], to_mtp = received[0];
  wire       load = write && operand && from_mtp && !to_mtp;
  wire       burn = write && operand && !from_mtp && to_mtp && avdd_burn;

  max96xx_i2c_target #(.CLK_HZ(CLK_HZ)) bus (
      .clk_i(clk_i), .reset_i(reset), .powered_i(powered), .scl_i(scl_i), .sda_i(sda_i),
      .sda_pull_o(sda_pull_o), .address_i(7'h4f), .answer_i(ready && !ctl_holds_bus && !absent_i),
      .addressed_o(addressed_o), .begin_o(message_begins), .byte_o(received),
      .accept_i(expect_q != CLOSED && (one_block || !operand)), .write_o(write),
      .read_byte_i(read_byte), .read_o(read), .refuse_i(refuse_i), .refuse_byte_i(refuse_byte_i),
      .stick_sda_i(stick_sda_i), .clear_faults_i(clear_faults_i), .settled_o(bus_settled));

  wire at_low_byte = pointer_o[0] && !at_command && !past_end;
  wire word_written = write && expect_q == LATER && at_low_byte;

  initial pointer_o = 0;
  always @(posedge clk_i) if (awake) begin
    if (!powered || message_begins) expect_q <= POINTER;
    else if (burn) expect_q <= CLOSED;
    else if (write) expect_q <= expect_q == POINTER ? FIRST : LATER;

    if (!powered) pointer_o <= 0;
    else if (write && expect_q == POINTER) pointer_o <= |received[7:5] ? 5'd31 : received[4:0];
    else if ((write || read) && !past_end) pointer_o <= pointer_o + 1'b1;

    if (!powered) {high_q, mov_q} <= 0;
    else if (write) {high_q, mov_q} <= {received[1:0], pointer_o == 0 && received == MOV};
  end

  // ---- Registers and MTP

  wire [1:0] block = powers_up ? ALL_BLOCKS : ctl_store ? VCOM_BLOCK : received[2:1];
  wire [3:0] first = block == VCOM_BLOCK ? VCOM : block == GAMMA_BLOCK ? GMA0 : VCOMMIN;
  wire [3:0] last = block == VCOM_BLOCK ? VCOM : block == WINDOW_BLOCK ? VCOMMAX : last_word;
  wire [5:0] word_ms = typical_q ? 6'd30 : 6'd32;
  wire [8:0] cap_ms = typical_q ? 9'd400 : 9'd450;

  wire [ 3:0] fetched_word, unused_put_word;
  wire [ 9:0] fetched_code;
  wire        mtp_timing, tick, storing, finished, fetched, mtp_busy, bank_busy;
  wire [27:0] mtp_quiet;

  max96xx_mtp_controller #(
      .CLK_HZ(CLK_HZ), .TICK_HZ(1000), .LOAD_US(400), .LOAD_TYP_US(300)
  ) controller (
      .clk_i(clk_i), .awake_i(awake), .reset_i(reset), .dvdd_ok_i(dvdd_ok), .avdd_burn_i(avdd_burn),
      .typical_i(typical_q), .slow_burn_i(slow_burn_i), .burn_i(burn), .tick_o(tick),
      .storing_i(storing), .finished_i(finished), .phase_o(phase_o), .powers_up_o(powers_up),
      .loaded_o(loaded), .ready_o(ready), .timing_o(mtp_timing), .skip_i(skip_i),
      .quiet_o(mtp_quiet));

  max96xx_mtp_array #(.WORD_BITS(4), .CAP_CUTS_SHORT(0), .FACTORY(FACTORY)) mtp (
      .clk_i(clk_i), .awake_i(awake), .reset_i(reset), .dvdd_ok_i(dvdd_ok), .avdd_burn_i(avdd_burn),
      .variant_i(variant_i), .load_i(powers_up || load), .burn_i(burn), .store_i(ctl_store),
      .first_i(first), .last_i(last), .word_o(stored_word_o), .next_word_i(stored_word_o + 1'b1),
      .busy_o(mtp_busy), .loaded_o(fetched), .loaded_word_o(fetched_word),
      .loaded_code_o(fetched_code), .tick_i(tick), .word_ms_i(word_ms), .cap_ms_i(cap_ms),
      .to_cap_i(block == ALL_BLOCKS), .storing_o(storing), .finished_o(finished),
      .code_i(read_code), .worn_out_i(worn_out_i),
      .wears_out_i(wears_out_i), .stored_o(stored_o), .stored_code_o(stored_code_o),
      .stored_burns_o(stored_burns_o), .nvm_word_i(nvm_word_i), .nvm_code_o(nvm_code_o),
      .nvm_burns_o(nvm_burns_o), .nvm_write_i(nvm_write_i), .nvm_code_i(nvm_code_i),
      .nvm_burns_i(nvm_burns_i));

  wire [3:0] word_to_put = fetched ? fetched_word : step ? VCOM : pointed;
  wire [9:0] code_to_put = fetched ? fetched_code : step ? stepped : {high_q, received};
  // The host and the MTP share the read port: the chip refuses its address while a word is stored.
  wire [3:0] word_to_read = ready && !storing ? pointed : stored_word_o;

  max96xx_register_bank #(
      .WORDS(13), .WORD_BITS(4), .VCOM(VCOM), .VCOMMIN(VCOMMIN), .VCOMMAX(VCOMMAX)
  ) bank (
      .clk_i(clk_i), .awake_i(awake), .reset_i(reset), .put_i(fetched || step || word_written),
      .clamp_i(!fetched), .word_i(word_to_put), .code_i(code_to_put), .busy_o(bank_busy),
      .word_o(unused_put_word), .codes_o(dacs_o), .read_word_i(word_to_read),
      .read_code_o(read_code));

  wire [27:0] timer_quiet = ctl_quiet < mtp_quiet ? ctl_quiet : mtp_quiet;

  // ---- Sleep. All but the bus front end and the synchroniser rests until it has work.

  wire news = inputs_news || message_begins || write || read;
  wire powering_down = loaded && !dvdd_ok;
  wire busy = ctl_busy || mtp_busy || bank_busy || powering_down;
  reg  was_working_q;
  wire working = reset || news || busy || was_working_q;

  // The clock after the work lets the registers that only follow others catch up.
  always @(posedge clk_i) if (awake) begin
    was_working_q <= reset || news || busy || nvm_write_i;
  end

  // Without DVDD it stays awake, to follow the configuration.
  assign awake = working || ctl_timing || mtp_timing || nvm_write_i || !dvdd_ok;

  always @* begin
    quiet_o = 0;
    if (bus_settled) quiet_o = inputs_settled && !working ? timer_quiet : 28'd0;
  end
endmodule

`default_nettype wire
