`default_nettype none

// The two injected faults that count bus events. Synthesis drops them when the strobes are tied low.
module max96xx_bus_faults (
    input  wire        clk_i,
    input  wire        reset_i,
    input  wire        powered_i,
    input  wire        refuse_i,
    input  wire [15:0] refuse_byte_i,
    input  wire        stick_sda_i,
    input  wire        clear_i,
    input  wire        fall_i,       // strobe: SCL falls
    input  wire        would_ack_i,  // strobe: a sound chip would acknowledge this byte
    output wire        refuse_o,     // refuse the next such byte
    output reg         stuck_o       // hold SDA low
);
  localparam [3:0] LAST_FALL = 4'd8;

  reg        armed_q;
  reg [15:0] bytes_left_q;
  reg [ 3:0] falls_q;

  assign refuse_o = armed_q && bytes_left_q == 1;

  always @(posedge clk_i) begin
    if (refuse_i) {armed_q, bytes_left_q} <= {1'b1, refuse_byte_i};
    else if (reset_i || clear_i) {armed_q, bytes_left_q} <= 0;
    else if (would_ack_i) begin
      bytes_left_q <= bytes_left_q - 1'b1;
      if (bytes_left_q == 1) armed_q <= 1'b0;
    end

    if (!powered_i) {stuck_o, falls_q} <= 0;
    else if (stick_sda_i) {stuck_o, falls_q} <= {1'b1, 4'd0};
    else if (clear_i) stuck_o <= 1'b0;
    else if (fall_i) begin
      falls_q <= falls_q + 1'b1;
      if (falls_q == LAST_FALL) stuck_o <= 1'b0;
    end
  end
endmodule

`default_nettype wire
