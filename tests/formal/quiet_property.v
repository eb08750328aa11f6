`default_nettype none

// An edge that quiet_o calls quiet only counts time, with any lawful skip_i: it changes no register
// but the timers' counts, and no output. skip_property says what it does to a count.
module quiet_property #(
    parameter BITS = 1
) (
    input  wire            clk_i,
    input  wire            inputs_stay_i,  // as they were at the last edge
    input  wire            state_moves_i,  // at the coming edge
    input  wire [BITS-1:0] outputs_i,      // all but the next two
    input  wire            stored_i,
    input  wire [    27:0] quiet_i,
    input  wire [    27:0] skip_i,
    output wire            quiet_edge_o    // the coming one
);
  reg            was_quiet = 0;
  reg [BITS-1:0] outputs_were = 0;
  reg [    27:0] left = 0;  // of the quiet edges that were promised

  assign quiet_edge_o = inputs_stay_i && skip_i < quiet_i;

  always @(posedge clk_i) begin
    {was_quiet, outputs_were} <= {quiet_edge_o, outputs_i};
    left <= &quiet_i ? quiet_i : quiet_i - skip_i - 1'b1;
  end

  wire quiet_state_fails = quiet_edge_o && state_moves_i;
  wire quiet_state_trigger = quiet_edge_o && &quiet_i;

  // stored_o tells of the coming edge, so it may rise with the last quiet one.
  wire promised = was_quiet && inputs_stay_i;
  wire quiet_ports_fails = quiet_edge_o && stored_i ||
                           promised && (outputs_i != outputs_were || quiet_i < left);
  wire quiet_ports_trigger = promised && quiet_i == 0;
endmodule
