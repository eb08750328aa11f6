`default_nettype none

// The bus front end: bits in, bytes out, with the faults that act on the bus.
module max96xx_i2c_target #(
    parameter CLK_HZ = 12_000_000
) (
    input  wire        clk_i,
    input  wire        reset_i,
    input  wire        scl_i,
    input  wire        sda_i,
    output reg         sda_pull_o,

    input  wire [ 6:0] address_i,
    input  wire        answer_i,     // acknowledge the address
    output reg         addressed_o,  // from then until STOP
    output reg         begin_o,      // strobe: an address has gone by, and a message begins

    output reg  [ 7:0] byte_o,       // valid from the eighth rise of SCL to the next byte
    input  wire        accept_i,     // acknowledge byte_o as data
    output reg         write_o,      // strobe: byte_o takes effect (BUS-6)

    input  wire [ 7:0] read_byte_i,  // taken at the ninth rise before the byte
    output reg         read_o,       // strobe: it counts as read (BUS-8)

    input  wire        refuse_i,
    input  wire [15:0] refuse_byte_i,
    input  wire        stick_sda_i,
    input  wire        clear_faults_i,

    output wire        settled_o
);
  localparam [1:0] IDLE = 2'd0, READ = 2'd1, ADDRESS = 2'd2, WRITE = 2'd3;

  wire sda, rise, fall, drive, start, stop, monitor_settled;

  max96xx_bus_monitor #(.CLK_HZ(CLK_HZ)) monitor (
      .clk_i(clk_i), .scl_i(scl_i), .sda_i(sda_i), .sda_o(sda), .rise_o(rise), .fall_o(fall),
      .drive_o(drive), .start_o(start), .stop_o(stop), .settled_o(monitor_settled));

  reg  [1:0] mode_q;
  // Rises of SCL in this byte, 1 to 9, and 0 only straight after a START.
  reg  [3:0] clocks_q;
  wire       ack_slot = clocks_q[3] && !clocks_q[0];
  wire       receiving = mode_q == ADDRESS || mode_q == WRITE;
  wire       acceptable = mode_q == ADDRESS ? answer_i && byte_o[7:1] == address_i
                                            : mode_q == WRITE && accept_i;
  wire       decide = fall && ack_slot;
  wire       sabotage, stuck;

  max96xx_bus_faults faults (
      .clk_i(clk_i), .reset_i(reset_i), .refuse_i(refuse_i), .refuse_byte_i(refuse_byte_i),
      .stick_sda_i(stick_sda_i), .clear_i(clear_faults_i), .fall_i(fall),
      .would_ack_i(decide && acceptable && !reset_i), .refuse_o(sabotage), .stuck_o(stuck));

  wire acknowledge = acceptable && !sabotage;
  // A STOP in the SCL pulse of a START is ignored (BUS-5).
  wire stopped = stop && clocks_q != 0 && !stuck;

  initial begin
    mode_q = IDLE;
    clocks_q = 0;
    {sda_pull_o, addressed_o, begin_o, byte_o, write_o, read_o} = 0;
  end

  always @(posedge clk_i) begin
    if (start) clocks_q <= 0;
    else if (rise) clocks_q <= clocks_q[3] && clocks_q[0] ? 4'd1 : clocks_q + 1'b1;

    if (rise && !ack_slot) byte_o <= {byte_o[6:0], sda};
    else if (rise && mode_q != WRITE) byte_o <= read_byte_i;

    if (reset_i || stuck || stopped) mode_q <= IDLE;
    else if (start) mode_q <= ADDRESS;
    else if (decide && receiving && !acknowledge) mode_q <= IDLE;
    else if (rise && ack_slot && mode_q == ADDRESS) mode_q <= byte_o[0] ? READ : WRITE;
    else if (rise && ack_slot && mode_q == READ && sda) mode_q <= IDLE;

    if (reset_i || stopped) addressed_o <= 1'b0;
    else if (decide && acknowledge) addressed_o <= 1'b1;

    if (reset_i) sda_pull_o <= 1'b0;
    else if (stick_sda_i) sda_pull_o <= 1'b1;
    else if (stuck) sda_pull_o <= !clear_faults_i;
    else if (drive) sda_pull_o <= ack_slot ? receiving : mode_q == READ && !byte_o[7];

    begin_o <= decide && mode_q == ADDRESS;
    write_o <= rise && ack_slot && mode_q == WRITE;
    read_o  <= decide && mode_q == READ;
  end

  assign settled_o = monitor_settled && !begin_o && !write_o && !read_o && !(stuck && mode_q != IDLE);
endmodule

`default_nettype wire
