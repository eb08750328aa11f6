`default_nettype none

// Stamps what happens with the time, and makes the event words of docs/protocol.md of it.
module event_recorder (
    input  wire        clk_i,
    input  wire        enable_i,
    input  wire [ 5:1] bus_i,     // bit k pulses for an event of kind k
    input  wire [ 7:0] byte_i,
    input  wire [10:0] inputs_i,
    input  wire        fault_i,
    output reg         push_o,
    output reg  [15:0] word_o
);
  localparam [3:0] TICK = 4'd0, START = 4'd1, STOP = 4'd2, BYTE_END = 4'd3, ACK = 4'd4,
                   NACK = 4'd5, CHANGE = 4'd6, FAULT = 4'd7, BYTE = 4'd8, INPUTS = 4'd9;

  reg [13:0] clocks_q = 14'd0;
  reg [10:0] recorded_inputs_q = 11'd0;
  reg [ 9:0] pending_q = 10'd0;  // by kind

  // The bus goes first, and a value before its time stamp.
  wire [3:0] kind = pending_q[BYTE] ? BYTE : pending_q[BYTE_END] ? BYTE_END :
                    pending_q[ACK] ? ACK : pending_q[NACK] ? NACK : pending_q[STOP] ? STOP :
                    pending_q[START] ? START : pending_q[TICK] ? TICK : pending_q[FAULT] ? FAULT :
                    pending_q[CHANGE] ? CHANGE : INPUTS;
  // A word in every other clock at most, which leaves the ring time to be read.
  wire push = pending_q != 10'd0 && !push_o;
  wire inputs_differ = inputs_i != recorded_inputs_q && !pending_q[INPUTS];

  initial {push_o, word_o} = 17'd0;

  always @(posedge clk_i) begin
    clocks_q <= clocks_q + 14'd1;
    push_o <= push;
    word_o <= {kind, kind == BYTE ? {4'd0, byte_i} :
                     kind == INPUTS ? {1'b0, recorded_inputs_q} : clocks_q[13:2]};
    if (inputs_differ) recorded_inputs_q <= inputs_i;
    pending_q <= (pending_q & ~({9'd0, push} << kind)) |
        {inputs_differ, bus_i[3], fault_i, push && kind == INPUTS, bus_i, &clocks_q[12:0]};
    if (!enable_i) {clocks_q, push_o, pending_q} <= {15'd0, 10'd1 << INPUTS};
    if (!enable_i) recorded_inputs_q <= inputs_i;
  end
endmodule

`default_nettype wire
