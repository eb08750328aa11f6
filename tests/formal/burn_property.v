`default_nettype none
`include "phases.vh"

// A word is stored only in a burn that the host commanded, and only while the supplies have been
// good ever since the command; or else by CTL at VPP.
module burn_property (
    input wire       clk_i,
    input wire       given_i,    // bytes_lemma holds
    input wire       dvdd_ok_i,
    input wire       avdd_burn_i,
    input wire       command_i,  // strobe
    input wire       vpp_i,      // CE is high and CTL is at VPP
    input wire [1:0] phase_i,
    input wire       stored_i
);
  // Two clocks of synchroniser, and up to three from the decision to the store.
  wire [5:0] at_vpp;
  wire [3:0] supplied;
  wire [2:0] avdd, allowed;
  wire [4:0] stored_busy;
  wire [1:0] stored;
  reg        burning = 0;

  history #(2) avdd_history (clk_i, avdd_burn_i, avdd);
  history #(3) supply_history (clk_i, dvdd_ok_i && avdd_burn_i, supplied);
  history #(5) vpp_history (clk_i, vpp_i && supplied[0], at_vpp);
  history #(2) allowed_history (clk_i, burning && supplied[2], allowed);
  history #(1) stored_history (clk_i, stored_i, stored);
  history #(4) stored_busy_history (clk_i, stored_i && phase_i == `BURNING, stored_busy);

  // A store takes two clocks, and rides out a dip in them.
  wire interrupted = !supplied[3] && stored == 0;

  always @(posedge clk_i)
    burning <= command_i && avdd[2] || burning && phase_i == `BURNING && !interrupted;

  // Words that are due in one instant follow each other, within four clocks.
  wire commanded = |allowed || |stored_busy[4:2];

  wire commanded_burn_fails = given_i && stored_i && !commanded && !(|at_vpp[5:2]);
  wire commanded_burn_trigger = given_i && stored_i && commanded;
  wire commanded_burn_by_ctl_trigger = given_i && stored_i && !commanded;
endmodule
