`default_nettype none

// A stepping stone: what the core's bus front end hands on is what bus_reference sees at the pins.
// Once this is proved, a proof may leave out both, and take any bytes that keep holds_o high. A
// command is then a few clocks long, not hundreds.
module bytes_lemma (
    input  wire       clk_i,
    input  wire [1:0] phase_i,
    input  wire       addressed_i,
    // The reference's
    input  wire       begins_i,
    input  wire       taken_i,
    input  wire [7:0] byte_i,
    // The front end's
    input  wire       core_begins_i,
    input  wire       core_write_i,
    input  wire       core_read_i,
    input  wire       core_accept_i,
    input  wire [7:0] core_byte_i,

    input  wire       slow_i,   // strobe, with taken_i: this byte starts a load
    output wire       holds_o   // up to and including this clock
);
  localparam [1:0] RESET = 2'd0;

  wire [4:0] addressed;
  reg        writable = 0;  // a message has begun, and has seen no read and no reset
  reg  [4:0] pause = 0;     // clocks in which no other byte can end
  reg        broken = 0;

  history #(4) addressed_history (clk_i, addressed_i, addressed);

  wire same = core_begins_i == begins_i && core_write_i == taken_i &&
              (!taken_i || core_byte_i == byte_i);
  wire in_turn = !taken_i || writable && &addressed[4:1] && core_accept_i && !begins_i && !core_read_i;
  wire spaced = pause == 0 || !taken_i && !begins_i && !core_read_i;

  wire bytes_fails = !(same && in_turn && spaced);
  wire bytes_trigger = taken_i;

  assign holds_o = !broken && !bytes_fails;

  always @(posedge clk_i) begin
    writable <= phase_i != RESET && !core_read_i && (begins_i || writable);
    pause    <= !taken_i ? pause - (pause != 0) : slow_i ? 5'd24 : 5'd4;
    broken   <= !holds_o;
  end
endmodule
