`default_nettype none

// A number of fixed width that rises with every clock of a load or a burn shows that they end.
// That holds whatever the number is made of, so a wrong choice can only make the proof fail.
module busy_property #(
    parameter BITS = 24
) (
    input wire            clk_i,
    input wire [     1:0] phase_i,
    input wire [BITS-1:0] progress_i,
    input wire            supplied_i,  // only for the trigger
    input wire            given_i      // skips have been lawful
);
  localparam [1:0] READY = 2'd2, BURNING = 2'd3;

  reg [     1:0] phase_was = 0;
  reg [BITS-1:0] progress_was = 0;

  always @(posedge clk_i) {phase_was, progress_was} <= {phase_i, progress_i};

  wire stays_busy = phase_was[0] && phase_i[0];
  wire advances = phase_i == phase_was && progress_i > progress_was;

  wire busy_ends_fails = given_i && stays_busy && !advances;
  wire busy_ends_trigger = given_i && phase_was == BURNING && phase_i == READY && supplied_i;
endmodule
