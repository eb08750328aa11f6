`default_nettype none

// A stepping stone: what the core's bus front end hands on is what bus_reference sees at the pins.
// Once this is proved, a proof may leave out both, and take any bytes that keep holds_o high. A
// command is then a few clocks long, not hundreds.
module bytes_lemma (
    input  wire       clk_i,
    input  wire       dvdd_ok_i,
    input  wire       addressed_i,
    // The reference's
    input  wire       begins_i,
    input  wire       taken_i,
    input  wire [7:0] byte_i,
    // The front end's
    input  wire       core_begins_i,
    input  wire       core_write_i,
    input  wire       core_read_i,
    input  wire       core_answer_i,
    input  wire       core_accept_i,
    input  wire [7:0] core_byte_i,

    input  wire       loading_i,  // of load_lemma
    output wire       holds_o     // up to and including this clock
);
  wire [2:0] dvdd_ok;
  wire [1:0] answer;
  wire [4:0] addressed, taken;
  reg        writable = 0;  // the chip answered this message, which has seen no read and no reset
  reg        broken = 0;

  history #(2) dvdd_history (clk_i, dvdd_ok_i, dvdd_ok);
  history #(1) answer_history (clk_i, core_answer_i, answer);
  history #(4) addressed_history (clk_i, addressed_i, addressed);
  history #(4) taken_history (clk_i, taken_i, taken);

  wire same = core_begins_i == begins_i && core_write_i == taken_i &&
              (!taken_i || core_byte_i == byte_i);
  wire in_turn = !taken_i ||
                 writable && &addressed[4:1] && core_accept_i && !begins_i && !core_read_i;
  wire invited = !addressed[0] || addressed[1] || answer[1];
  wire spaced = !loading_i && taken[4:1] == 0 || !taken_i && !begins_i && !core_read_i;

  wire bytes_fails = !(same && in_turn && invited && spaced);
  wire bytes_trigger = taken_i;

  assign holds_o = !broken && !bytes_fails;

  always @(posedge clk_i) begin
    writable <= dvdd_ok[2] && !core_read_i && (begins_i ? answer[1] : writable);
    broken   <= !holds_o;
  end
endmodule
