`default_nettype none

// Synchronises one bus line, and drops spikes of up to 50 ns (BUS-2).
module max96xx_spike_filter #(
    parameter SAMPLES = 2  // that must agree: one more than a spike can cover
) (
    input  wire clk_i,
    input  wire reset_i,
    input  wire line_i,
    output reg  level_o,
    output reg  flips_o,   // level_o changes at the coming edge
    output reg  settled_o
);
  // Bit 0 may be metastable, so it has no vote.
  reg [SAMPLES:0] samples_q;

  always @* begin
    if (level_o) begin
      flips_o   = samples_q[SAMPLES:1] == 0;
      settled_o = &samples_q;
    end else begin
      flips_o   = &samples_q[SAMPLES:1];
      settled_o = samples_q == 0;
    end
  end

  always @(posedge clk_i) begin
    if (reset_i) begin
      samples_q <= {{SAMPLES{1'b0}}, line_i};
      level_o   <= 1'b0;
    end else begin
      samples_q <= {samples_q[SAMPLES-1:0], line_i};
      level_o   <= level_o ^ flips_o;
    end
  end
endmodule

`default_nettype wire
