`default_nettype none

// MAX9672, MAX9673 and MAX9674: an I2C bank, a DAC bank and the MTP. The ports are described in
// docs/cores.md.
module max9672_core #(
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
    output wire [ 27:0] quiet_o
);
  localparam [1:0] RESET = 2'd0, READY = 2'd2, BURNING = 2'd3;
  localparam [4:0] VCOM = 5'd16, VCOMMIN = 5'd17, VCOMMAX = 5'd18, NO_WORD = 5'd31;
  localparam [4:0] PAST_END = 5'h1f;
  localparam BITS = $clog2(CLK_HZ / 500);
  localparam LOAD = CLK_HZ / 4000 - 1;

  // Table 2 of the datasheet: VCOMMAX, VCOMMIN and VCOM, then from GMA16 down to GMA1.
  localparam [159:0] COMMON = {130'd0, 10'h21a, 10'h10d, 10'h193};
  localparam [959:0] FACTORY = {
    COMMON, 10'h03c, 10'h078, 10'h0b4, 10'h0f0, 10'h12c, 10'h169, 10'h1a5, 10'h1e1,
            10'h21d, 10'h259, 10'h295, 10'h2d2, 10'h30e, 10'h34a, 10'h386, 10'h3c2,  // MAX9674
    COMMON, 10'h000, 10'h000, 10'h044, 10'h088, 10'h0cc, 10'h110, 10'h155, 10'h199,
            10'h1dd, 10'h221, 10'h265, 10'h2aa, 10'h2ee, 10'h332, 10'h376, 10'h3ba,  // MAX9673
    COMMON, 10'h000, 10'h000, 10'h000, 10'h000, 10'h04e, 10'h09d, 10'h0ec, 10'h13a,
            10'h189, 10'h1d8, 10'h226, 10'h275, 10'h2c4, 10'h312, 10'h361, 10'h3b0   // MAX9672
  };

  wire [4:0] last_gamma = variant_i[1] ? 5'd15 : variant_i[0] ? 5'd13 : 5'd11;

  // ---- Supplies and temperature

  wire dvdd_ok, avdd_on, avdd_burn, hot, cool, shutdown, inputs_settled;

  max96xx_synchroniser #(.WIDTH(5)) comparators (
      .clk_i(clk_i), .bits_i({dvdd_ok_i, avdd_on_i, avdd_burn_i, hot_i, cool_i}),
      .bits_o({dvdd_ok, avdd_on, avdd_burn, hot, cool}), .settled_o(inputs_settled));
  max96xx_thermostat thermostat (
      .clk_i(clk_i), .reset_i(!dvdd_ok), .hot_i(hot), .cool_i(cool), .shutdown_o(shutdown));

  wire driving = (phase_o == READY || phase_o == BURNING) && avdd_on;
  wire gamma_on = driving && !shutdown;

  assign outputs_on_o = {driving, {2{gamma_on && variant_i[1]}}, {2{gamma_on && variant_i != 0}},
                         {12{gamma_on}}};

  // ---- Messages

  // What the next byte of the message is. CLOSED follows the start of a burn (M72-6).
  localparam [1:0] POINTER = 2'd0, HIGH = 2'd1, LOW = 2'd2, CLOSED = 2'd3;

  reg  [1:0] expect_q;
  reg  [1:0] control_q;  // W1 W0 of the high byte
  reg  [1:0] high_q;     // and its two bits of the code
  reg        acquire_q;  // strobe: load the word at the pointer
  reg        burn_q;     // strobe: a word with W = 01 has been written
  // The pointer only rises within a message, so the registers written in it are a range.
  reg        written_q;
  reg  [4:0] first_written_q;
  reg  [4:0] last_written_q;

  wire [7:0] received;
  wire [9:0] read_code;
  wire       message_begins, write, read, bus_settled;

  wire [4:0] pointed = pointer_o == 5'h12 ? VCOM : pointer_o == 5'h18 ? VCOMMIN :
                       pointer_o == 5'h19 ? VCOMMAX : pointer_o <= last_gamma ? pointer_o : NO_WORD;
  wire       real_word = pointed != NO_WORD;
  wire [7:0] read_byte = pointer_o == PAST_END ? 8'hff : !real_word ? {8{undefined_i}} :
                         expect_q == LOW ? read_code[7:0] : {{6{undefined_i}}, read_code[9:8]};

  max96xx_i2c_target #(.CLK_HZ(CLK_HZ)) bus (
      .clk_i(clk_i), .reset_i(!dvdd_ok), .scl_i(scl_i), .sda_i(sda_i), .sda_pull_o(sda_pull_o),
      .address_i({6'b111010, a0_i}), .answer_i(phase_o == READY && !absent_i),
      .addressed_o(addressed_o), .begin_o(message_begins), .byte_o(received),
      .accept_i(expect_q != CLOSED), .write_o(write), .read_byte_i(read_byte), .read_o(read),
      .refuse_i(refuse_i), .refuse_byte_i(refuse_byte_i), .stick_sda_i(stick_sda_i),
      .clear_faults_i(clear_faults_i), .settled_o(bus_settled));

  wire pointer_byte = write && expect_q == POINTER;
  wire acquire_all = pointer_byte && received[7:6] == 2'b10;
  wire word_written = write && expect_q == LOW;
  wire burn = burn_q && written_q && avdd_burn;

  initial begin
    expect_q = POINTER;
    {control_q, high_q, acquire_q, burn_q, written_q, first_written_q, last_written_q} = 0;
    pointer_o = 0;
  end

  always @(posedge clk_i) begin
    if (message_begins) expect_q <= POINTER;
    else if (burn) expect_q <= CLOSED;
    else if (read) expect_q <= expect_q == LOW ? HIGH : LOW;
    else if (write) expect_q <= expect_q == HIGH ? LOW : HIGH;

    if (!dvdd_ok) pointer_o <= 0;
    else if (pointer_byte && !acquire_all) pointer_o <= received[4:0] | {5{received[5]}};
    else if ((write || read) && expect_q == LOW && pointer_o != PAST_END)
      pointer_o <= pointer_o + 1'b1;

    if (write) {control_q, high_q} <= {received[7:6], received[1:0]};
    acquire_q <= pointer_byte && received[7:6] == 2'b01;
    burn_q    <= word_written && control_q == 2'b01;

    if (message_begins) written_q <= 1'b0;
    else if (word_written && real_word) written_q <= 1'b1;
    if (!written_q) first_written_q <= pointed;
    if (word_written && real_word) last_written_q <= pointed;
  end

  // ---- The three banks

  wire        acquire = acquire_q && real_word;
  wire [ 4:0] mtp_word, put_word;
  wire [ 9:0] mtp_code;
  wire        fetch, bank_busy;
  wire [27:0] mtp_quiet;
  reg         fetched_q;
  reg  [ 4:0] fetched_word_q;

  max96xx_mtp_controller #(.CLK_HZ(CLK_HZ), .BITS(BITS)) controller (
      .clk_i(clk_i), .dvdd_ok_i(dvdd_ok), .avdd_burn_i(avdd_burn), .phase_o(phase_o),
      .load_last_i(LOAD[BITS-1:0]), .word_ms_i(6'd31), .cap_ms_i(9'd500),
      .slow_burn_i(slow_burn_i), .load_i(acquire || acquire_all), .burn_i(burn), .to_cap_i(1'b0),
      .store_i(1'b0), .first_i(burn_q ? first_written_q : acquire_q ? pointed : 5'd0),
      .last_i(burn_q ? last_written_q : acquire_q ? pointed : VCOMMAX), .word_o(mtp_word),
      .next_word_i(mtp_word == last_gamma ? VCOM : mtp_word + 1'b1), .fetch_o(fetch),
      .store_o(stored_o), .skip_i(skip_i), .quiet_o(mtp_quiet));

  max96xx_mtp_array #(.FACTORY(FACTORY)) mtp (
      .clk_i(clk_i), .variant_i(variant_i), .word_i(mtp_word), .code_o(mtp_code),
      .store_i(stored_o), .code_i(read_code), .worn_out_i(worn_out_i), .wears_out_i(wears_out_i),
      .stored_code_o(stored_code_o), .stored_burns_o(stored_burns_o), .nvm_word_i(nvm_word_i),
      .nvm_code_o(nvm_code_o), .nvm_burns_o(nvm_burns_o), .nvm_write_i(nvm_write_i),
      .nvm_code_i(nvm_code_i), .nvm_burns_i(nvm_burns_i));

  max96xx_register_bank #(.WORDS(19), .VCOM(VCOM), .VCOMMIN(VCOMMIN), .VCOMMAX(VCOMMAX)) bank (
      .clk_i(clk_i), .put_i(fetched_q || word_written), .clamp_i(!fetched_q),
      .word_i(fetched_q ? fetched_word_q : pointed),
      .code_i(fetched_q ? mtp_code : {high_q, received}), .busy_o(bank_busy), .word_o(put_word),
      .codes_o(registers_o), .read_word_i(phase_o == BURNING ? mtp_word : pointed),
      .read_code_o(read_code));

  // The DACs wait until the I2C bank is complete, and then all move in one clock (M72-5).
  reg     copy_all_q;
  reg     copy_one_q;
  wire    filling = fetch || fetched_q || bank_busy;
  integer n;

  initial begin
    {fetched_q, fetched_word_q, copy_all_q, copy_one_q} = 0;
    dacs_o = 0;
  end

  always @(posedge clk_i) begin
    {fetched_q, fetched_word_q} <= {fetch, mtp_word};

    copy_all_q <= phase_o == RESET && dvdd_ok || acquire_all || word_written && ^control_q ||
                  copy_all_q && filling;
    copy_one_q <= acquire || copy_one_q && filling;

    if ((copy_all_q || copy_one_q) && !filling)
      for (n = 0; n <= VCOM; n = n + 1)
        if (copy_all_q || put_word == n[4:0]) dacs_o[10*n+:10] <= registers_o[10*n+:10];
  end

  assign stored_word_o = mtp_word;
  assign quiet_o = inputs_settled && bus_settled &&
                   !(acquire_q || burn_q || filling || copy_all_q || copy_one_q) ? mtp_quiet : 28'd0;
endmodule

`default_nettype wire
