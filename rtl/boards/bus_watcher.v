`default_nettype none

// Reads all traffic on the bus, whoever it is for, just as a core would see it.
module bus_watcher (
    input  wire       clk_i,        // 12 MHz
    input  wire       scl_i,
    input  wire       sda_i,
    output reg  [5:1] event_o,      // pulses: START, STOP, the eighth fall, ACK, NACK
    output reg        misplaced_o,  // with a START or STOP that is not between two bytes
    output reg  [7:0] detail_o      // then the clocks so far; with the eighth fall, the byte
);
  wire sda, rise, fall, start, stop, unused_drive, unused_settled;

  reg started_q;
  initial started_q = 1'b0;
  always @(posedge clk_i) started_q <= 1'b1;

  max96xx_bus_monitor monitor (
      .clk_i(clk_i), .reset_i(!started_q), .scl_i(scl_i), .sda_i(sda_i), .sda_o(sda), .rise_o(rise),
      .fall_o(fall), .drive_o(unused_drive), .start_o(start), .stop_o(stop),
      .settled_o(unused_settled));

  reg in_message_q;
  reg [3:0] clocks_q;
  reg [7:0] byte_q;

  wire byte_ends = fall && in_message_q && clocks_q == 4'd8;
  wire ninth_rise = rise && in_message_q && clocks_q == 4'd8;

  initial {in_message_q, clocks_q, byte_q, event_o, misplaced_o, detail_o} = 0;

  always @(posedge clk_i) begin
    event_o <= {ninth_rise && sda, ninth_rise && !sda, byte_ends, stop, start};
    misplaced_o <= (start || stop) && in_message_q && clocks_q != 4'd1;
    if (start || stop) detail_o <= {4'd0, clocks_q};
    else if (byte_ends) detail_o <= byte_q;

    if (rise) begin
      clocks_q <= clocks_q == 4'd9 ? 4'd1 : clocks_q + 4'd1;
      byte_q   <= {byte_q[6:0], sda};
    end
    if (start) {in_message_q, clocks_q} <= {1'b1, 4'd0};
    if (stop && clocks_q != 4'd0) in_message_q <= 1'b0;  // BUS-5
  end
endmodule

`default_nettype wire
