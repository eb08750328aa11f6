`default_nettype none

// A pin that is high for code_i clocks in every 1,024, spread evenly.
module sigma_delta (
    input  wire       clk_i,
    input  wire [9:0] code_i,
    output wire       pin_o
);
  reg [10:0] sum_q;

  assign pin_o = sum_q[10];

  initial sum_q = 0;
  always @(posedge clk_i) sum_q <= {1'b0, sum_q[9:0]} + {1'b0, code_i};
endmodule

`default_nettype wire
