`default_nettype none

// How far a 10-bit part has got with a burn, for busy_property: by the time until the cap, then by
// the words that are left, and then, should that not be the end, by the time again.
module burn_progress (
    input  wire [ 8:0] cap_ms_i,
    input  wire [ 8:0] burn_ms_i,
    input  wire        capped_i,
    input  wire        words_left_i,
    input  wire [ 4:0] to_go_i,  // from this word to the last
    input  wire        stored_i,
    output wire [10:0] progress_o
);
  wire [8:0] lap = burn_ms_i - cap_ms_i - 1'b1;  // highest in the millisecond that ends at the cap

  assign progress_o = capped_i && words_left_i ? {2'b10, 3'd0, ~to_go_i, stored_i} : {{2{capped_i}}, lap};
endmodule
