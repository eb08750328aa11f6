`default_nettype none

// 65,536 words in the UP5K's single-port RAM. The reader frees them, so it can read them again.
module event_ring (
    input  wire        clk_i,
    input  wire        enable_i,   // low empties the ring
    input  wire        push_i,
    input  wire [15:0] word_i,
    input  wire [15:0] address_i,
    input  wire        release_i,  // frees the words before address_i
    output reg  [15:0] word_o,     // two clocks after the first without a push
    output reg  [15:0] head_o,
    output reg         lost_o
);
  (* ram_style = "huge" *) reg [15:0] words[0:65535];
  reg [15:0] tail_q, read_q;
  reg was_read_q;

  wire [15:0] next_head = head_o + 16'd1;
  wire [15:0] address = push_i ? head_o : address_i;

  initial {tail_q, was_read_q, word_o, head_o, lost_o} = 0;

  // The word at the head is never a readable one, so writing it is harmless in a full ring.
  always @(posedge clk_i) begin
    if (push_i) words[address] <= word_i;
    else read_q <= words[address];
  end

  always @(posedge clk_i) begin
    was_read_q <= !push_i;
    if (was_read_q) word_o <= read_q;
    if (release_i) tail_q <= address_i;
    if (push_i && !lost_o) begin
      if (next_head == tail_q) lost_o <= 1'b1;
      else head_o <= next_head;
    end
    if (!enable_i) {head_o, tail_q, lost_o} <= 33'd0;
  end
endmodule

`default_nettype wire
