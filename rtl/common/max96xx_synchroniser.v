`default_nettype none

// Two flip-flops for each comparator bit, and a third that holds what the chip has seen.
module max96xx_synchroniser #(
    parameter WIDTH = 1
) (
    input  wire             clk_i,
    input  wire             awake_i,
    input  wire             reset_i,
    input  wire [WIDTH-1:0] bits_i,
    output reg  [WIDTH-1:0] bits_o,
    output wire             news_o,    // bits_o is out of date, and waits for awake_i
    output wire             settled_o  // no change is on its way to news_o
);
  reg [WIDTH-1:0] first_q, second_q;

  assign news_o    = second_q != bits_o;
  assign settled_o = first_q == second_q;

  always @(posedge clk_i) begin
    first_q  <= bits_i;
    second_q <= reset_i ? 0 : first_q;
  end

  always @(posedge clk_i) if (awake_i) begin
    bits_o <= reset_i ? 0 : second_q;
  end
endmodule

`default_nettype wire
