`default_nettype none

// Two flip-flops for each comparator bit.
module max96xx_synchroniser #(
    parameter WIDTH = 1
) (
    input  wire             clk_i,
    input  wire             reset_i,
    input  wire [WIDTH-1:0] bits_i,
    output reg  [WIDTH-1:0] bits_o,
    output wire             news_o,    // bits_o changed at the last edge
    output wire             settled_o  // it will not at the next
);
  reg [WIDTH-1:0] first_q, before_q;

  assign news_o    = before_q != bits_o;
  assign settled_o = first_q == bits_o;

  always @(posedge clk_i) begin
    first_q <= bits_i;
    if (reset_i) {before_q, bits_o} <= 0;
    else {before_q, bits_o} <= {bits_o, first_q};
  end
endmodule

`default_nettype wire
