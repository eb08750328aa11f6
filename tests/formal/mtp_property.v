`default_nettype none

// Whichever word the back door shows, its code and count change only when the core says that it
// stores that word, or the back door writes. burn_property takes it from there.
module mtp_property #(
    parameter PLACE_BITS = 1,
    parameter BITS       = 26,
    parameter DELAY      = 1    // clocks from a place to its contents
) (
    input wire                  clk_i,
    input wire [PLACE_BITS-1:0] place_i,
    input wire [      BITS-1:0] contents_i,
    input wire                  stored_i,  // at place_i
    input wire                  back_door_i
);
  reg [PLACE_BITS-1:0] place_was = 0;
  reg [      BITS-1:0] contents_was = 0;

  always @(posedge clk_i) {place_was, contents_was} <= {place_i, contents_i};

  wire [2:0] stored, watched;
  wire [1:0] same_place;

  history #(2) stored_history (clk_i, stored_i, stored);
  history #(2) watched_history (clk_i, !back_door_i, watched);
  history #(1) place_history (clk_i, place_i == place_was, same_place);

  wire changes = watched[DELAY+1] && same_place[DELAY] && contents_i != contents_was;

  wire mtp_kept_fails = changes && !stored[DELAY+1];
  wire mtp_kept_trigger = changes;
endmodule
