`default_nettype none

// Bit n of past_o is bit_i as it was n clocks ago.
module history #(
    parameter CLOCKS = 2
) (
    input  wire            clk_i,
    input  wire            bit_i,
    output wire [CLOCKS:0] past_o
);
  reg [CLOCKS:1] past_q = 0;

  assign past_o = {past_q, bit_i};

  always @(posedge clk_i) past_q <= past_o[CLOCKS-1:0];
endmodule
