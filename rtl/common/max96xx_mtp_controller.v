`default_nettype none

// The phase of a 10-bit part. It walks over a range of words to load them, one a clock, or to burn
// them, one a word time (PWR-5).
module max96xx_mtp_controller #(
    parameter CLK_HZ    = 12_000_000,
    parameter WORD_BITS = 5,
    parameter BITS      = 15  // of a timer that holds 2 ms
) (
    input  wire                 clk_i,
    input  wire                 dvdd_ok_i,
    input  wire                 avdd_burn_i,
    output reg  [          1:0] phase_o,

    input  wire [     BITS-1:0] load_last_i,  // the power-up load in clocks, less one
    input  wire [          5:0] word_ms_i,
    input  wire [          8:0] cap_ms_i,     // words that are left by then are stored at once
    input  wire                 slow_burn_i,

    // Strobes. In reset, the range is that of the power-up load.
    input  wire                 load_i,
    input  wire                 burn_i,
    input  wire                 to_cap_i,     // with burn_i: stay busy after the last word
    input  wire                 store_i,      // the first word alone, at once
    input  wire [WORD_BITS-1:0] first_i,
    input  wire [WORD_BITS-1:0] last_i,

    output reg  [WORD_BITS-1:0] word_o,
    input  wire [WORD_BITS-1:0] next_word_i,  // the one after word_o
    output reg                  fetch_o,      // word_o is read, to be loaded
    output reg                  store_o,      // word_o is stored

    input  wire [         27:0] skip_i,
    output wire [         27:0] quiet_o
);
  localparam [1:0] RESET = 2'd0, LOADING = 2'd1, READY = 2'd2, BURNING = 2'd3;
  localparam TICK = CLK_HZ / 1000 - 1, SLOW_TICK = CLK_HZ / 500 - 1;

  reg [WORD_BITS-1:0] last_q;

  reg  [ 5:0] word_ms_q;  // which millisecond of the word this is, from 1
  reg  [ 8:0] burn_ms_q;  // and which of the burn
  reg         slow_q;
  reg         to_cap_q;
  reg         words_left_q;
  reg         capped_q;
  reg         due_q;      // word_o is read now, and stored in the next clock

  wire        burning = phase_o == BURNING;
  wire        at_last = word_o == last_q;
  wire        tick;
  wire [27:0] timer_quiet;

  max96xx_timer #(.CLK_HZ(CLK_HZ), .BITS(BITS)) timer (
      .clk_i(clk_i), .run_i(phase_o == LOADING || burning),
      .last_i(phase_o == LOADING ? load_last_i : slow_q ? SLOW_TICK[BITS-1:0] : TICK[BITS-1:0]),
      .done_o(tick), .skip_i(skip_i), .quiet_o(timer_quiet));

  wire word_ends = word_ms_q == word_ms_i;
  wire cap = burning && tick && burn_ms_q == cap_ms_i;
  wire more = store_o && capped_q && !at_last;
  // Words that are due in the same instant take two clocks each. A failing supply waits for them.
  wire storing = due_q || store_o;
  wire finished = store_o && at_last && !to_cap_q || cap && !words_left_q;

  assign quiet_o = fetch_o || storing || phase_o == RESET && dvdd_ok_i ||
                   phase_o != RESET && !dvdd_ok_i || burning && !avdd_burn_i ? 28'd0 : timer_quiet;

  initial begin
    {last_q, word_ms_q, burn_ms_q, slow_q, to_cap_q, words_left_q, capped_q, due_q} = 0;
    {phase_o, word_o, fetch_o, store_o} = 0;
  end

  always @(posedge clk_i) begin
    if (!dvdd_ok_i && !storing) phase_o <= RESET;
    else
      case (phase_o)
        RESET:   phase_o <= LOADING;
        LOADING: if (tick) phase_o <= READY;
        READY:   if (burn_i) phase_o <= BURNING;
        BURNING: if (finished || !avdd_burn_i && !storing) phase_o <= READY;
      endcase

    if (phase_o == RESET || load_i || burn_i || store_i) {word_o, last_q} <= {first_i, last_i};
    else if ((fetch_o || store_o) && !at_last) word_o <= next_word_i;

    fetch_o <= dvdd_ok_i && (phase_o == RESET || load_i || fetch_o && !at_last);
    due_q   <= store_i || more ||
               burning && tick && words_left_q && (word_ends || cap) && dvdd_ok_i && avdd_burn_i;
    store_o <= due_q;

    if (!burning) begin
      {word_ms_q, burn_ms_q, words_left_q, capped_q} <= {6'd1, 9'd1, 1'b1, 1'b0};
      {slow_q, to_cap_q} <= {slow_burn_i, to_cap_i};
    end else begin
      if (tick) word_ms_q <= word_ends ? 6'd1 : word_ms_q + 1'b1;
      if (tick) burn_ms_q <= burn_ms_q + 1'b1;
      if (cap) capped_q <= 1'b1;
      if (store_o && at_last) words_left_q <= 1'b0;
    end
  end
endmodule

`default_nettype wire
