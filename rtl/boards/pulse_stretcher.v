`default_nettype none

// Lights an LED for 22 ms at 12 MHz, long enough to see.
module pulse_stretcher (
    input  wire clk_i,
    input  wire pulse_i,
    output wire lit_o
);
  reg [18:0] count_q;

  assign lit_o = count_q[18];

  initial count_q = 0;
  always @(posedge clk_i) begin
    if (pulse_i) count_q <= {19{1'b1}};
    else if (lit_o) count_q <= count_q - 19'd1;
  end
endmodule

`default_nettype wire
