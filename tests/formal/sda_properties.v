`default_nettype none

// When the chip may pull SDA low, and how soon it lets go.
module sda_properties (
    input wire clk_i,
    input wire pull_i,
    input wire scl_i,  // filtered
    input wire our_ack_i,
    input wire our_bit_i
);
  reg       pulled = 0;
  reg       scl_was = 0;
  reg [3:0] falls = 0;  // of SCL, since the chip last let go

  always @(posedge clk_i) begin
    {pulled, scl_was} <= {pull_i, scl_i};
    falls <= pull_i ? falls + (scl_was && !scl_i) : 4'd0;
  end

  wire own_bit_fails = pull_i && !our_ack_i && !our_bit_i;
  wire own_bit_trigger = pull_i && our_bit_i;

  wire scl_low_fails = pull_i && !pulled && (scl_i || scl_was);
  wire scl_low_trigger = pull_i && !pulled;

  // The trigger is the longest hold there is: the ACK of a read address, then a byte of zeros.
  wire nine_clocks_fails = falls == 9 && pull_i;
  wire nine_clocks_trigger = falls == 9;
endmodule
