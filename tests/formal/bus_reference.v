`default_nettype none

// Works out from the pins what the bus means to a chip clocked at 12 MHz. The host is not held to
// any timing, so the delays here must be the cores' own, to the clock.
module bus_reference (
    input  wire       clk_i,
    input  wire       dvdd_ok_i,
    input  wire       scl_i,
    input  wire       sda_i,
    input  wire       pull_i,     // the chip's; it only tells whether a byte was acknowledged
    input  wire [6:0] address_i,

    output reg        scl_o = 0,      // filtered
    output reg        our_ack_o = 0,  // the bit on the bus is the chip's to acknowledge
    output reg        our_bit_o = 0,  // or one that the host reads from it
    output reg        begins_o = 0,   // strobe: an address has gone by
    output reg        taken_o = 0,    // strobe: the chip has acknowledged a written byte
    output reg  [7:0] byte_o = 0,
    output reg  [2:0] index_o = 0     // its place in the message: 0 to 3, then 4, 5, 4, 5...
);
  localparam [1:0] NOBODY = 2'd0, READING = 2'd1, ADDRESS = 2'd2, WRITING = 2'd3;

  wire [3:0] scl_pin, sda_pin;
  wire [2:0] dvdd_ok;

  history #(3) scl_history (clk_i, scl_i, scl_pin);
  history #(3) sda_history (clk_i, sda_i, sda_pin);
  history #(2) dvdd_history (clk_i, dvdd_ok_i, dvdd_ok);

  wire powered = dvdd_ok[2];

  // A level counts once two samples agree (BUS-2).
  reg  sda = 0;
  wire rise = !scl_o && scl_pin[3:2] == 2'b11;
  wire fall = scl_o && scl_pin[3:2] == 2'b00;
  wire sda_moves = sda_pin[3:2] == {2{!sda}};

  // START and STOP need SCL to stay high for five clocks after SDA has moved (BUS-3).
  reg  [2:0] hold = 0;
  reg  [3:0] clock = 0;  // of the byte, 1 to 9; 0 in the SCL pulse of a START
  wire       start = hold == 1 && !sda;
  wire       stop = hold == 1 && sda && clock != 0;  // BUS-5
  wire       ninth_rise = rise && clock == 8;

  reg  [1:0] message = NOBODY;
  reg        fell = 0;
  reg        named = 0;

  always @(posedge clk_i) begin
    scl_o <= scl_o ^ (rise || fall);
    sda   <= sda ^ sda_moves;
    hold  <= !scl_o || fall ? 3'd0 : sda_moves ? 3'd5 : hold - (hold != 0);

    if (start) clock <= 0;
    else if (rise) clock <= clock == 9 ? 4'd1 : clock + 1'b1;

    if (rise && !ninth_rise) byte_o <= {byte_o[6:0], sda};

    if (!powered || stop) message <= NOBODY;
    else if (start) message <= ADDRESS;
    else if (ninth_rise && (message == READING ? sda : !pull_i)) message <= NOBODY;  // BUS-7
    else if (ninth_rise && message == ADDRESS) message <= byte_o[0] ? READING : WRITING;

    // SDA changes hands a clock after the filtered fall.
    fell <= fall;
    if (rise) named <= byte_o[6:0] == address_i;
    if (!powered) {our_ack_o, our_bit_o} <= 0;
    else if (fell) begin
      our_ack_o <= clock == 8 && (message == WRITING || message == ADDRESS && named);
      our_bit_o <= clock != 8 && message == READING;
    end

    begins_o <= powered && fall && clock == 8 && message == ADDRESS;
    taken_o  <= powered && ninth_rise && message == WRITING && pull_i;
    if (begins_o) index_o <= 0;
    else if (taken_o) index_o <= index_o == 5 ? 3'd4 : index_o + 1'b1;
  end
endmodule
