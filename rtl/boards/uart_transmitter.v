`default_nettype none

// 8N1 at a quarter of the clock rate.
module uart_transmitter (
    input  wire       clk_i,
    input  wire [7:0] data_i,
    input  wire       valid_i,
    output wire       ready_o,
    output wire       tx_o
);
  reg [8:0] shift_q;
  reg [5:0] clocks_left_q;

  assign ready_o = clocks_left_q == 6'd0;
  assign tx_o = shift_q[0];

  initial begin
    shift_q = 9'h1ff;
    clocks_left_q = 0;
  end

  always @(posedge clk_i) begin
    if (!ready_o) begin
      clocks_left_q <= clocks_left_q - 6'd1;
      if (clocks_left_q[1:0] == 2'd0) shift_q <= {1'b1, shift_q[8:1]};
    end else if (valid_i) begin
      shift_q <= {data_i, 1'b0};
      clocks_left_q <= 6'd39;
    end
  end
endmodule

`default_nettype wire
