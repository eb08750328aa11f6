`default_nettype none

// Over quiet edges a timer either runs, and then counts each edge and all that it stands for, or
// stands at the one count that it always stands at. With quiet_property, an edge with skip_i = n
// therefore leaves the whole core as n + 1 plain edges do.
module skip_property #(
    parameter BITS = 1
) (
    input wire            clk_i,
    input wire            quiet_edge_i,
    input wire            inputs_stay_i,
    input wire [    27:0] skip_i,
    input wire            run_i,
    input wire [BITS-1:0] count_i
);
  reg            was_quiet = 0, ran = 0, has_stood = 0;
  reg [BITS-1:0] expected = 0, standing = 0;

  wire stands = was_quiet && !ran;

  always @(posedge clk_i) begin
    {was_quiet, ran} <= {quiet_edge_i, run_i};
    expected <= count_i + skip_i[BITS-1:0] + 1'b1;
    if (stands) {has_stood, standing} <= {1'b1, count_i};
  end

  wire skips_fails = was_quiet && inputs_stay_i && run_i != ran ||
                     was_quiet && ran && count_i != expected ||
                     stands && has_stood && count_i != standing;
  wire skips_trigger = quiet_edge_i && run_i && skip_i != 0;
endmodule
