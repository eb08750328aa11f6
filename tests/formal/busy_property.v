`default_nettype none
`include "phases.vh"

// Loads and burns end, by a ranking argument in two parts. The timer's count rises until it ticks,
// so it always ticks again; and progress_i, which never falls, rises with each tick. Both have a
// fixed width. That is sound whatever they are made of: a wrong choice only makes the proof fail.
module busy_property (
    input wire        clk_i,
    input wire        given_i,  // bytes_lemma holds
    input wire        lawful_skips_i,
    input wire [ 1:0] phase_i,
    input wire        stored_i,
    input wire [12:0] progress_i,
    input wire [ 8:0] cap_i,
    input wire        tick_i,
    input wire [27:0] count_i,
    input wire [27:0] last_i    // the count never passes it, which makes the proof quick
);
  wire [ 2:0] ticks;
  reg  [ 1:0] phase_was = 0;
  reg  [12:0] progress_was = 0;
  reg  [ 8:0] cap_was = 0;
  reg  [27:0] count_was = 0;
  reg         broken = 0;

  history #(2) tick_history (clk_i, tick_i, ticks);

  wire busy = phase_i == `LOADING || phase_i == `BURNING;
  wire stays_busy = busy && (phase_was == `LOADING || phase_was == `BURNING);

  // The first part proves this of the real times. The second takes any times that keep to it.
  wire orderly = (!stays_busy || cap_i == cap_was) &&
                 !(ticks[0] && (ticks[1] || ticks[2] && stored_i));

  wire counts = !stays_busy || ticks[1] || count_i > count_was;
  wire in_range = !busy || count_i <= last_i;
  wire timer_ticks_fails = lawful_skips_i && !(orderly && counts && in_range);
  wire timer_ticks_trigger = lawful_skips_i && phase_i == `BURNING && tick_i;

  wire given = given_i && orderly && !broken;
  wire advances = ticks[1] ? progress_i > progress_was : progress_i >= progress_was;
  wire busy_ends_fails = given && stays_busy && (phase_i != phase_was || !advances);
  wire busy_ends_trigger = given && phase_was == `BURNING && phase_i == `READY;

  always @(posedge clk_i) begin
    {phase_was, progress_was, cap_was, count_was} <= {phase_i, progress_i, cap_i, count_i};
    broken <= !given;
  end
endmodule
