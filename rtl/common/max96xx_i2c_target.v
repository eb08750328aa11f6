`default_nettype none

// The bus front end: bits in, bytes out, with the faults that act on the bus.
module max96xx_i2c_target #(
    parameter CLK_HZ = 12_000_000
) (
    input  wire        clk_i,
    input  wire        reset_i,
    input  wire        powered_i,    // low in reset too. Without power, the lines are only followed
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

    output reg         settled_o
);
  localparam [1:0] IDLE = 2'd0, READ = 2'd1, ADDRESS = 2'd2, WRITE = 2'd3;

  wire sda, rise, fall, drive, start, stop, monitor_settled;

  max96xx_bus_monitor #(.CLK_HZ(CLK_HZ)) monitor (
      .clk_i(clk_i), .reset_i(reset_i), .scl_i(scl_i), .sda_i(sda_i), .sda_o(sda), .rise_o(rise),
      .fall_o(fall), .drive_o(drive), .start_o(start), .stop_o(stop), .settled_o(monitor_settled));

  reg  [1:0] mode_q;
  reg  [3:0] clocks_q;    // rises of SCL in this byte, 1 to 9, and 0 only straight after a START
  reg        ack_slot_q;  // clocks_q is 8. This and ours_q are worked out early, for the clock rate
  reg        ours_q;      // byte_o holds address_i
  wire       ninth_clock = clocks_q[3] && clocks_q[0];  // two cells fewer than clocks_q == 9
  wire       receiving = mode_q == ADDRESS || mode_q == WRITE;
  reg        would_ack;
  wire       refused, stuck;

  // The chip decides when SCL falls after the eighth bit (BUS-6).
  always @* begin
    would_ack = 1'b0;
    if (fall && ack_slot_q && powered_i)
      would_ack = mode_q == ADDRESS ? ours_q && answer_i : mode_q == WRITE && accept_i;
  end

  max96xx_bus_faults faults (
      .clk_i(clk_i), .reset_i(reset_i), .powered_i(powered_i), .refuse_i(refuse_i),
      .refuse_byte_i(refuse_byte_i), .stick_sda_i(stick_sda_i), .clear_i(clear_faults_i),
      .fall_i(fall), .would_ack_i(would_ack), .refuse_o(refused), .stuck_o(stuck));

  initial {sda_pull_o, addressed_o} = 0;

  // Where two of these coincide, the later one wins.
  always @(posedge clk_i) begin
    {begin_o, write_o, read_o} <= 0;

    if (rise) begin
      clocks_q   <= ninth_clock ? 4'd1 : clocks_q + 1'b1;
      ack_slot_q <= clocks_q == 4'd7;
      ours_q     <= byte_o[6:0] == address_i;
      if (!ack_slot_q) byte_o <= {byte_o[6:0], sda};
      else if (mode_q == WRITE) write_o <= 1'b1;
      else begin
        byte_o <= read_byte_i;
        if (mode_q == ADDRESS) mode_q <= byte_o[0] ? READ : WRITE;
        else if (sda) mode_q <= IDLE;  // the host wants no more (BUS-7)
      end
    end

    if (fall && ack_slot_q) begin
      begin_o <= mode_q == ADDRESS;
      read_o  <= mode_q == READ;
      if (would_ack && !refused) addressed_o <= 1'b1;
      else if (receiving) mode_q <= IDLE;
    end

    if (drive) sda_pull_o <= ack_slot_q ? receiving : mode_q == READ && !byte_o[7];
    if (start) {mode_q, clocks_q, ack_slot_q} <= {ADDRESS, 4'd0, 1'b0};
    // A STOP in the SCL pulse of a START is ignored (BUS-5).
    if (stop) begin
      if (clocks_q != 0 && !stuck) {mode_q, addressed_o} <= {IDLE, 1'b0};
    end

    if (stuck) {mode_q, sda_pull_o} <= {IDLE, !clear_faults_i};
    if (stick_sda_i) sda_pull_o <= 1'b1;

    if (!powered_i) begin
      mode_q <= IDLE;
      {clocks_q, ack_slot_q, ours_q, byte_o} <= 0;
      {sda_pull_o, addressed_o, begin_o, write_o, read_o} <= 0;
    end
  end

  wire reporting = begin_o || write_o || read_o;
  wire getting_stuck = stuck && mode_q != IDLE;

  always @* begin
    settled_o = 1'b0;
    if (monitor_settled) settled_o = !reporting && !getting_stuck;
  end
endmodule

`default_nettype wire
