`default_nettype none

// Two flip-flops for each comparator bit.
module max96xx_synchroniser #(
    parameter WIDTH = 1
) (
    input  wire             clk_i,
    input  wire [WIDTH-1:0] bits_i,
    output reg  [WIDTH-1:0] bits_o,
    output wire             settled_o  // and the logic behind has had an edge to react
);
  reg [WIDTH-1:0] first_q;
  reg [WIDTH-1:0] seen_q;

  assign settled_o = first_q == bits_o && seen_q == bits_o;

  initial {seen_q, bits_o, first_q} = 0;
  always @(posedge clk_i) {seen_q, bits_o, first_q} <= {bits_o, first_q, bits_i};
endmodule

`default_nettype wire
