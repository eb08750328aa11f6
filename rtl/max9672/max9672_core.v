`default_nettype none

// MAX9672, MAX9673 and MAX9674: an I2C bank, a DAC bank and the MTP. The ports are described in
// docs/cores.md.
module max9672_core #(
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

    input  wire [  1:0] variant_i,
    input  wire         a0_i,
    input  wire         undefined_i,

    output wire [  1:0] phase_o,
    output wire         addressed_o,
    output reg  [169:0] dacs_o,
    output wire [ 16:0] outputs_on_o,
    output wire [189:0] registers_o,
    output reg  [  4:0] pointer_o,

    input  wire [  4:0] nvm_word_i,
    output wire [  9:0] nvm_code_o,
    output wire [ 15:0] nvm_burns_o,
    input  wire         nvm_write_i,
    input  wire [  9:0] nvm_code_i,
    input  wire [ 15:0] nvm_burns_i,
    output wire         stored_o,
    output wire [  4:0] stored_word_o,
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
  localparam [4:0] VCOM = 5'd16, VCOMMIN = 5'd17, VCOMMAX = 5'd18, NO_WORD = 5'd31;
  localparam [4:0] PAST_END = 5'h1f;

  // Table 2 of the datasheet: VCOMMAX, VCOMMIN and VCOM, then from GMA16 down to GMA1.
  localparam [159:0] COMMON = {130'd0, 10'h21a, 10'h10d, 10'h193};
  localparam [1279:0] FACTORY = {
    320'd0,
    COMMON, 10'h03c, 10'h078, 10'h0b4, 10'h0f0, 10'h12c, 10'h169, 10'h1a5, 10'h1e1,
            10'h21d, 10'h259, 10'h295, 10'h2d2, 10'h30e, 10'h34a, 10'h386, 10'h3c2,  // MAX9674
    COMMON, 10'h000, 10'h000, 10'h044, 10'h088, 10'h0cc, 10'h110, 10'h155, 10'h199,
            10'h1dd, 10'h221, 10'h265, 10'h2aa, 10'h2ee, 10'h332, 10'h376, 10'h3ba,  // MAX9673
    COMMON, 10'h000, 10'h000, 10'h000, 10'h000, 10'h04e, 10'h09d, 10'h0ec, 10'h13a,
            10'h189, 10'h1d8, 10'h226, 10'h275, 10'h2c4, 10'h312, 10'h361, 10'h3b0   // MAX9672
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
  wire powered = dvdd_ok && !reset;
  wire powers_up, loaded, ready;

  max96xx_synchroniser #(.WIDTH(5)) comparators (
      .clk_i(clk_i), .reset_i(reset),
      .bits_i({dvdd_ok_i, avdd_on_i, avdd_burn_i, hot_i, cool_i}),
      .bits_o({dvdd_ok, avdd_on, avdd_burn, hot, cool}), .news_o(inputs_news),
      .settled_o(inputs_settled));
  max96xx_thermostat thermostat (
      .clk_i(clk_i), .awake_i(awake), .powered_i(powered), .hot_i(hot), .cool_i(cool),
      .shutdown_o(shutdown));

  // A copy, so that a simulator need not follow the input into all that depends on it.
  reg [1:0] variant_q;
  always @(posedge clk_i) if (awake) begin
    variant_q <= variant_i;
  end

  wire [ 4:0] last_gamma = variant_q[1] ? 5'd15 : variant_q[0] ? 5'd13 : 5'd11;
  wire [15:0] channels = variant_q[1] ? 16'hffff : variant_q[0] ? 16'h3fff : 16'h0fff;
  wire [15:0] channels_on = shutdown ? 16'd0 : channels;

  assign outputs_on_o = loaded && avdd_on ? {1'b1, channels_on} : 17'd0;

  // ---- Messages

  // What the next byte of the message is. CLOSED follows the start of a burn (M72-6).
  localparam [1:0] POINTER = 2'd0, HIGH = 2'd1, LOW = 2'd2, CLOSED = 2'd3;
  // M1 M0 of the pointer byte (M72-3), and W1 W0 of a word (M72-5, M72-6).
  localparam [1:0] ACQUIRE_ONE = 2'b01, ACQUIRE_ALL = 2'b10, BURN = 2'b01, UPDATE = 2'b10;

  reg  [1:0] expect_q;
  reg  [1:0] control_q;  // W1 W0 of the high byte
  reg  [1:0] high_q;     // and its two bits of the code
  reg        acquire_q;  // strobe: load the word at the pointer
  reg        burn_q;     // strobe: a word with W = BURN has been written
  // The pointer only rises within a message, so the registers written in it are a range.
  reg        written_q;
  reg  [4:0] first_written_q;
  reg  [4:0] last_written_q;

  wire [7:0] received;
  wire [9:0] read_code;
  wire       message_begins, write, read, bus_settled;

  wire [4:0] pointed = pointer_o <= last_gamma ? pointer_o : pointer_o == 5'h12 ? VCOM :
                       pointer_o == 5'h18 ? VCOMMIN : pointer_o == 5'h19 ? VCOMMAX : NO_WORD;
  wire       real_word = pointed != NO_WORD;
  wire [7:0] read_byte = pointer_o == PAST_END ? 8'hff : !real_word ? {8{undefined_i}} :
                         expect_q == LOW ? read_code[7:0] : {{6{undefined_i}}, read_code[9:8]};

  max96xx_i2c_target #(.CLK_HZ(CLK_HZ)) bus (
      .clk_i(clk_i), .reset_i(reset), .powered_i(powered), .scl_i(scl_i), .sda_i(sda_i),
      .sda_pull_o(sda_pull_o), .address_i({6'b111010, a0_i}), .answer_i(ready && !absent_i),
      .addressed_o(addressed_o), .begin_o(message_begins), .byte_o(received),
      .accept_i(expect_q != CLOSED), .write_o(write), .read_byte_i(read_byte), .read_o(read),
      .refuse_i(refuse_i), .refuse_byte_i(refuse_byte_i), .stick_sda_i(stick_sda_i),
      .clear_faults_i(clear_faults_i), .settled_o(bus_settled));

  wire acquire_one = acquire_q && real_word;
  wire burn = burn_q && written_q && avdd_burn;
  reg  acquire_all, word_written;

  always @* begin
    {acquire_all, word_written} = 0;
    if (write) begin
      acquire_all  = expect_q == POINTER && received[7:6] == ACQUIRE_ALL;
      word_written = expect_q == LOW;
    end
  end

  initial pointer_o = 0;
  always @(posedge clk_i) if (awake) begin
    {acquire_q, burn_q} <= 0;

    if (write || read) begin
      if (expect_q == LOW && pointer_o != PAST_END) pointer_o <= pointer_o + 1'b1;
      // A read has no pointer byte.
      expect_q <= expect_q == HIGH || read && expect_q == POINTER ? LOW : HIGH;
    end

    if (write) begin
      {control_q, high_q} <= {received[7:6], received[1:0]};
      if (expect_q == POINTER) begin
        if (!acquire_all) pointer_o <= received[5] ? PAST_END : received[4:0];
        acquire_q <= received[7:6] == ACQUIRE_ONE;
      end
    end

    if (word_written) begin
      burn_q <= control_q == BURN;
      if (real_word) {written_q, last_written_q} <= {1'b1, pointed};
      if (!written_q) first_written_q <= pointed;
    end

    if (burn) expect_q <= CLOSED;
    if (message_begins) {expect_q, written_q} <= {POINTER, 1'b0};

    if (!powered) begin
      expect_q <= POINTER;
      {pointer_o, control_q, high_q, acquire_q, burn_q} <= 0;
      {written_q, first_written_q, last_written_q} <= 0;
    end
  end

  // ---- The three banks

  wire [ 4:0] fetched_word, put_word;
  wire [ 9:0] fetched_code;
  wire        timing, tick, storing, finished, fetched, mtp_busy, bank_busy;
  wire [27:0] timer_quiet;

  max96xx_mtp_controller #(.CLK_HZ(CLK_HZ), .TICK_HZ(1000), .LOAD_US(250)) controller (
      .clk_i(clk_i), .awake_i(awake), .reset_i(reset), .dvdd_ok_i(dvdd_ok), .avdd_burn_i(avdd_burn),
      .typical_i(1'b0), .slow_burn_i(slow_burn_i), .burn_i(burn), .tick_o(tick),
      .storing_i(storing), .finished_i(finished), .phase_o(phase_o), .powers_up_o(powers_up),
      .loaded_o(loaded), .ready_o(ready), .timing_o(timing),
      .skip_i(skip_i), .quiet_o(timer_quiet));

  wire       load_all = powers_up || acquire_all;
  wire [4:0] first = burn_q ? first_written_q : acquire_q ? pointed : 5'd0;
  wire [4:0] last = burn_q ? last_written_q : acquire_q ? pointed : VCOMMAX;
  wire [4:0] next_word = stored_word_o == last_gamma ? VCOM : stored_word_o + 1'b1;

  max96xx_mtp_array #(.FACTORY(FACTORY)) mtp (
      .clk_i(clk_i), .awake_i(awake), .reset_i(reset), .dvdd_ok_i(dvdd_ok), .avdd_burn_i(avdd_burn),
      .variant_i(variant_i), .load_i(load_all || acquire_one), .burn_i(burn), .store_i(1'b0),
      .first_i(first), .last_i(last), .word_o(stored_word_o), .next_word_i(next_word),
      .busy_o(mtp_busy), .loaded_o(fetched), .loaded_word_o(fetched_word),
      .loaded_code_o(fetched_code), .tick_i(tick), .word_ms_i(6'd31), .cap_ms_i(9'd500),
      .to_cap_i(1'b0), .storing_o(storing), .finished_o(finished), .code_i(read_code),
      .worn_out_i(worn_out_i), .wears_out_i(wears_out_i), .stored_o(stored_o),
      .stored_code_o(stored_code_o), .stored_burns_o(stored_burns_o), .nvm_word_i(nvm_word_i),
      .nvm_code_o(nvm_code_o), .nvm_burns_o(nvm_burns_o), .nvm_write_i(nvm_write_i),
      .nvm_code_i(nvm_code_i), .nvm_burns_i(nvm_burns_i));

  wire [4:0] word_to_put = fetched ? fetched_word : pointed;
  wire [9:0] code_to_put = fetched ? fetched_code : {high_q, received};
  wire [4:0] word_to_read = ready ? pointed : stored_word_o;

  max96xx_register_bank #(.WORDS(19), .VCOM(VCOM), .VCOMMIN(VCOMMIN), .VCOMMAX(VCOMMAX)) bank (
      .clk_i(clk_i), .awake_i(awake), .reset_i(reset), .put_i(fetched || word_written),
      .clamp_i(!fetched), .word_i(word_to_put), .code_i(code_to_put), .busy_o(bank_busy),
      .word_o(put_word), .codes_o(registers_o), .read_word_i(word_to_read),
      .read_code_o(read_code));

  // The DACs wait until the I2C bank is complete, and then all move in one clock (M72-5).
  reg     copy_all_q;
  reg     copy_one_q;
  wire    filling = mtp_busy || bank_busy;
  wire    copying = copy_all_q || copy_one_q;
  wire    updates = control_q == UPDATE || control_q == BURN;
  integer n;

  initial dacs_o = 0;
  always @(posedge clk_i) if (awake) begin
    if (copying && !filling) begin
      for (n = 0; n <= VCOM; n = n + 1)
        if (copy_all_q || put_word == n[4:0]) dacs_o[10*n+:10] <= registers_o[10*n+:10];
      {copy_all_q, copy_one_q} <= 0;
    end

    if (load_all || word_written && updates) copy_all_q <= 1'b1;
    if (acquire_one) copy_one_q <= 1'b1;

    if (reset) begin
      {copy_all_q, copy_one_q} <= 0;
      dacs_o <= 0;
    end
  end

  // ---- Sleep. All but the bus front end and the synchroniser rests until it has work.

  wire news = inputs_news || message_begins || write || read;
  wire powering_down = loaded && !dvdd_ok;
  wire busy = acquire_q || burn_q || filling || copying || powering_down;
  reg  was_working_q;
  wire working = reset || news || busy || was_working_q;

  // The clock after the work lets the registers that only follow others catch up.
  always @(posedge clk_i) if (awake) begin
    was_working_q <= reset || news || busy || nvm_write_i;
  end

  // Without DVDD it stays awake, to follow the configuration.
  assign awake = working || timing || nvm_write_i || !dvdd_ok;

  always @* begin
    quiet_o = 0;
    if (bus_settled) quiet_o = inputs_settled && !working ? timer_quiet : 28'd0;
  end
endmodule

`default_nettype wire
