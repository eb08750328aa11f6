`default_nettype none

// 8N1 at a quarter of the clock rate.
module uart_receiver (
    input  wire       clk_i,
    input  wire       rx_i,
    output reg  [7:0] data_o,
    output reg        valid_o   // for one clock
);
  localparam [3:0] START_BIT = 4'd0, STOP_BIT = 4'd9;

  reg [1:0] sync_q;
  reg       busy_q;
  reg [3:0] bit_q;
  reg [1:0] phase_q;

  wire level = sync_q[1];
  // One to two clocks into each bit, as the start bit is seen up to a clock late.
  wire sample = busy_q && phase_q == 2'd0;

  initial begin
    sync_q = 2'b11;
    {busy_q, bit_q, phase_q} = 0;
    {data_o, valid_o} = 9'd0;
  end

  always @(posedge clk_i) begin
    sync_q  <= {sync_q[0], rx_i};
    valid_o <= sample && bit_q == STOP_BIT && level;
    if (!busy_q) begin
      {bit_q, phase_q} <= 6'd0;
      busy_q <= !level;
    end else begin
      {bit_q, phase_q} <= {bit_q, phase_q} + 6'd1;
      if (sample && (bit_q == STOP_BIT || (bit_q == START_BIT && level))) busy_q <= 1'b0;
      else if (sample) data_o <= {level, data_o[7:1]};
    end
  end
endmodule

`default_nettype wire
