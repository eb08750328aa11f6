`default_nettype none

// Synchronises one bus line, and drops spikes of up to 50 ns (BUS-2).
module max96xx_spike_filter #(
    parameter CLK_HZ = 12_000_000
) (
    input  wire clk_i,
    input  wire line_i,
    output reg  level_o,
    output wire flips_o,   // level_o changes at the coming edge
    output wire settled_o
);
  // One more than a spike can cover.
  localparam SAMPLES = CLK_HZ / 20_000_000 + 2;

  // Bit 0 may be metastable, so it has no vote.
  reg  [SAMPLES:0] samples_q;
  wire             all_high = &samples_q[SAMPLES:1];
  wire             all_low = ~|samples_q[SAMPLES:1];

  assign flips_o   = level_o ? all_low : all_high;
  assign settled_o = samples_q == {(SAMPLES + 1) {level_o}};

  initial {samples_q, level_o} = 0;
  always @(posedge clk_i) begin
    samples_q <= {samples_q[SAMPLES-1:0], line_i};
    level_o   <= level_o ^ flips_o;
  end
endmodule

`default_nettype wire
