`default_nettype none

// A word is stored only in a burn that the host commanded, and only while the supplies have been
// good ever since the command; or else by CTL at VPP.
module burn_property (
    input wire       clk_i,
    input wire       dvdd_ok_i,
    input wire       avdd_burn_i,
    input wire       command_i,  // strobe
    input wire       vpp_i,      // CE is high and CTL is at VPP
    input wire [1:0] phase_i,
    input wire       stored_i
);
  localparam [1:0] BURNING = 2'd3;

  // Two clocks of synchroniser, and up to three from the decision to the store.
  wire [5:0] supplied, at_vpp;
  wire [2:0] allowed, stored;
  reg        burning = 0;

  history #(5) supply_history (clk_i, dvdd_ok_i && avdd_burn_i, supplied);
  history #(5) vpp_history (clk_i, vpp_i && dvdd_ok_i && avdd_burn_i, at_vpp);
  history #(2) allowed_history (clk_i, burning && supplied[2], allowed);
  history #(2) stored_history (clk_i, stored_i, stored);

  always @(posedge clk_i) burning <= supplied[2] && (command_i || burning && phase_i == BURNING);

  // Words that are due in one instant follow each other, two clocks apart.
  wire commanded = phase_i == BURNING && (|allowed || stored[2]);

  wire commanded_burn_fails = stored_i && !commanded && !(|at_vpp[5:2]);
  wire commanded_burn_trigger = stored_i && commanded;
endmodule
