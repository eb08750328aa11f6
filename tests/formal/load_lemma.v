`default_nettype none
`include "phases.vh"

// A stepping stone: a load from MTP is over within 28 clocks of its command, or of the reset.
module load_lemma (
    input  wire       clk_i,
    input  wire       given_i,    // bytes_lemma holds
    input  wire [1:0] phase_i,
    input  wire       command_i,  // strobe
    input  wire       fetch_i,    // the core reads a word to load it
    input  wire [4:0] to_go_i,    // from that word to the last; it makes the proof quick
    output wire       loading_o,  // in those 28 clocks
    output wire       holds_o     // up to and including this clock
);
  wire [5:0] fetched;
  reg  [4:0] left = 0;
  reg        broken = 0;

  history #(5) fetch_history (clk_i, fetch_i, fetched);

  wire in_time = !fetch_i || left > to_go_i + 6'd5;
  wire loads_fails = given_i && !broken && (!in_time || !loading_o && fetched != 0);
  wire loads_trigger = given_i && fetch_i;

  assign loading_o = left != 0;
  assign holds_o   = given_i && !broken && !loads_fails;

  always @(posedge clk_i) begin
    left   <= command_i || phase_i == `RESET ? 5'd28 : left - (left != 0);
    broken <= !holds_o;
  end
endmodule
