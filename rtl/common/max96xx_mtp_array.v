`default_nettype none

// The MTP of a 10-bit part, in block RAM, with a set of words for each variant. It walks over a
// range of words to load them, one a clock, or to burn them, one a word time (PWR-5).
module max96xx_mtp_array #(
    parameter WORD_BITS = 5,
    // 1: the words that are left at cap_ms_i are stored at once. 0: every burn's words fit before
    // it, and to_cap_i may keep the chip busy until then.
    parameter CAP_CUTS_SHORT = 1,
    // Ten bits for each place, from word 0 of variant 0 up.
    parameter [(40<<WORD_BITS)-1:0] FACTORY = 0
) (
    input  wire                 clk_i,
    input  wire                 awake_i,
    input  wire                 reset_i,         // leaves the words alone
    input  wire                 dvdd_ok_i,
    input  wire                 avdd_burn_i,
    input  wire [          1:0] variant_i,

    // Strobes, and the range that they act on.
    input  wire                 load_i,
    input  wire                 burn_i,
    input  wire                 store_i,         // the first word alone, at once
    input  wire [WORD_BITS-1:0] first_i,
    input  wire [WORD_BITS-1:0] last_i,
    output reg  [WORD_BITS-1:0] word_o,          // where the walk is
    input  wire [WORD_BITS-1:0] next_word_i,     // the one after it
    output wire                 busy_o,          // a word is on its way in or out

    output reg                  loaded_o,        // strobe: this word goes to the registers
    output reg  [WORD_BITS-1:0] loaded_word_o,
    output wire [          9:0] loaded_code_o,

    input  wire                 tick_i,          // strobe: a millisecond of the burn is over
    input  wire [          5:0] word_ms_i,
    input  wire [          8:0] cap_ms_i,        // the longest burn
    input  wire                 to_cap_i,        // with burn_i: stay busy after the last word
    output wire                 storing_o,
    output wire                 finished_o,      // strobe
    input  wire [          9:0] code_i,          // the register of word_o, one clock later
    input  wire                 worn_out_i,
    input  wire                 wears_out_i,
    output reg                  stored_o,        // strobe: word_o is stored, with these values
    output reg  [          9:0] stored_code_o,
    output wire [         15:0] stored_burns_o,

    input  wire [WORD_BITS-1:0] nvm_word_i,      // the back door
    output reg  [          9:0] nvm_code_o,
    output reg  [         15:0] nvm_burns_o,
    input  wire                 nvm_write_i,
    input  wire [          9:0] nvm_code_i,
    input  wire [         15:0] nvm_burns_i
);
  // ---- The walk

  reg  [WORD_BITS-1:0] last_q;
  reg                  fetch_q;    // word_o is read now, and loaded in the next clock
  reg                  due_q;      // word_o is read now, and stored in the next clock
  reg  [          5:0] word_ms_q;  // which millisecond of the word this is, from 1
  reg  [          8:0] burn_ms_q;  // and which of the burn
  reg                  to_cap_q;
  reg                  capped_q;
  reg                  all_stored_q;

  wire at_last = word_o == last_q;
  wire word_ends = word_ms_q == word_ms_i;
  wire at_cap = burn_ms_q == cap_ms_i;
  wire word_is_due = CAP_CUTS_SHORT ? word_ends || at_cap : word_ends && !all_stored_q;
  wire ends_at_cap = !CAP_CUTS_SHORT && to_cap_q;

  assign storing_o  = due_q || stored_o;
  assign busy_o     = fetch_q || loaded_o || storing_o;
  assign finished_o = ends_at_cap ? tick_i && at_cap && all_stored_q : stored_o && at_last;

  initial {word_o, stored_o} = 0;
  always @(posedge clk_i) if (awake_i) begin
    if (busy_o) begin
      {loaded_o, loaded_word_o, stored_o} <= {fetch_q, word_o, due_q};
      {fetch_q, due_q} <= 0;
      if (at_last) begin
        if (stored_o) all_stored_q <= 1'b1;
      end else if (fetch_q || stored_o) begin
        word_o  <= next_word_i;
        fetch_q <= fetch_q && dvdd_ok_i;
        due_q   <= CAP_CUTS_SHORT && stored_o && capped_q;
      end
    end

    if (tick_i) begin
      word_ms_q <= word_ends ? 6'd1 : word_ms_q + 1'b1;
      burn_ms_q <= burn_ms_q + 1'b1;
      if (at_cap) capped_q <= 1'b1;
      if (word_is_due && dvdd_ok_i && avdd_burn_i) due_q <= 1'b1;
    end

    if (load_i || burn_i || store_i) begin
      {word_o, last_q, to_cap_q} <= {first_i, last_i, to_cap_i};
      {fetch_q, due_q} <= {load_i && dvdd_ok_i, store_i};
      {word_ms_q, burn_ms_q, capped_q, all_stored_q} <= {6'd1, 9'd1, 1'b0, 1'b0};
    end

    if (reset_i) begin
      {word_o, last_q, to_cap_q, fetch_q, due_q, loaded_o, loaded_word_o, stored_o} <= 0;
      {word_ms_q, burn_ms_q, capped_q, all_stored_q} <= {6'd1, 9'd1, 1'b0, 1'b0};
    end
  end

  // ---- The words

  localparam [15:0] RATED_BURNS = 16'd300;
  localparam PLACES = 4 << WORD_BITS;

  // Nothing uses a read in the clock of a write to the same word, so it needs no bypass.
  (* no_rw_check *) reg [25:0] cells[0:PLACES-1];
  reg  [25:0] cell_q;  // of word_o
  wire [15:0] burns = cell_q[25:10];
  wire        worn = worn_out_i || wears_out_i && burns >= RATED_BURNS;

  assign loaded_code_o  = cell_q[9:0];
  assign stored_burns_o = burns + {15'd0, burns != 16'hffff};

  always @* begin
    stored_code_o = code_i;
    if (stored_o) stored_code_o = worn ? loaded_code_o : code_i;
  end

  wire [WORD_BITS-1:0] written_word = nvm_write_i ? nvm_word_i : word_o;

  integer place;
  initial
    for (place = 0; place < PLACES; place = place + 1)
      cells[place] = {16'd0, FACTORY[10*place+:10]};

  always @(posedge clk_i) if (awake_i) begin
    if (stored_o && !reset_i || nvm_write_i)
      cells[{variant_i, written_word}] <=
          nvm_write_i ? {nvm_burns_i, nvm_code_i} : {stored_burns_o, stored_code_o};
    cell_q <= cells[{variant_i, word_o}];
  end

  always @(posedge clk_i) {nvm_burns_o, nvm_code_o} <= cells[{variant_i, nvm_word_i}];
endmodule

`default_nettype wire
