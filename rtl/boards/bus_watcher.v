`default_nettype none

// Reads all traffic on the bus, whoever it is for. Its delays are for a 12 MHz clock.
module bus_watcher (
    input  wire       clk_i,
    input  wire       scl_i,
    input  wire       sda_i,
    output reg  [5:1] event_o,      // pulses: START, STOP, the eighth fall, ACK, NACK
    output reg        misplaced_o,  // with a START or STOP that is not between two bytes
    output reg  [7:0] detail_o      // then the clocks so far; with the eighth fall, the byte
);
  reg [2:0] scl_samples_q = 3'b111, sda_samples_q = 3'b111;
  reg scl_q = 1'b1, sda_q = 1'b1;
  reg [4:0] moved_q = 5'd0;  // an SDA edge is a condition if SCL is still high 417 ns later (BUS-3)
  reg in_message_q = 1'b0;
  reg [3:0] clocks_q = 4'd0;
  reg [7:0] byte_q = 8'd0;

  // A level counts once two samples agree, which no 50 ns spike can achieve (BUS-2).
  wire rose = !scl_q && scl_samples_q[2:1] == 2'b11;
  wire fell = scl_q && scl_samples_q[2:1] == 2'b00;
  wire moved = sda_samples_q[2:1] == {2{!sda_q}};
  wire condition = moved_q[4] && scl_q && !fell;
  wire byte_ends = fell && in_message_q && clocks_q == 4'd8;
  wire ninth_rise = rose && in_message_q && clocks_q == 4'd8;

  initial {event_o, misplaced_o, detail_o} = 14'd0;

  always @(posedge clk_i) begin
    scl_samples_q <= {scl_samples_q[1:0], scl_i};
    sda_samples_q <= {sda_samples_q[1:0], sda_i};
    if (rose || fell) scl_q <= rose;
    if (moved) sda_q <= !sda_q;
    moved_q <= scl_q ? {moved_q[3:0], moved} : 5'd0;

    event_o <= {
      ninth_rise && sda_q, ninth_rise && !sda_q, byte_ends, condition && sda_q, condition && !sda_q
    };
    misplaced_o <= condition && in_message_q && clocks_q != 4'd1;
    if (byte_ends || condition) detail_o <= byte_ends ? byte_q : {4'd0, clocks_q};

    if (rose) begin
      clocks_q <= clocks_q == 4'd9 ? 4'd1 : clocks_q + 4'd1;
      byte_q   <= {byte_q[6:0], sda_q};
    end
    if (condition && !sda_q) {in_message_q, clocks_q} <= {1'b1, 4'd0};
    if (condition && sda_q && clocks_q != 4'd0) in_message_q <= 1'b0;  // BUS-5
  end
endmodule

`default_nettype wire
