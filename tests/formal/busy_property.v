`default_nettype none

// A number that rises with every clock of a load or a burn, and has a ceiling, shows that they end.
// That holds whatever the number is made of, so a wrong choice can only make the proof fail.
module busy_property #(
    parameter        BITS    = 24,
    parameter [31:0] CEILING = 0
) (
    input wire            clk_i,
    input wire [     1:0] phase_i,
    input wire [BITS-1:0] progress_i,
    input wire            supplied_i,  // only for the trigger
    input wire [    27:0] skip_i,
    input wire [    27:0] quiet_i
);
  localparam [1:0] LOADING = 2'd1, READY = 2'd2, BURNING = 2'd3;

  reg [     1:0] phase_was = 0;
  reg [BITS-1:0] progress_was = 0;
  reg            overskipped = 0;

  always @(posedge clk_i) begin
    {phase_was, progress_was} <= {phase_i, progress_i};
    if (skip_i != 0 && skip_i >= quiet_i) overskipped <= 1;
  end

  wire stays_busy = phase_was[0] && phase_i[0];
  wire advances = phase_i == phase_was && progress_i > progress_was && progress_i <= CEILING;

  wire busy_ends_fails = !overskipped && stays_busy && !advances;
  wire busy_ends_trigger = !overskipped && phase_was == BURNING && phase_i == READY && supplied_i;
endmodule
