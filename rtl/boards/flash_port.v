`default_nettype none

// Exchanges 16-bit words with an SPI flash at half the clock rate, and keeps a CRC-32 of them.
module flash_port (
    input  wire        clk_i,
    input  wire        start_i,
    input  wire [15:0] word_i,
    input  wire        short_i,       // only the high byte
    input  wire        reading_i,     // the check covers what arrives, not what is sent
    input  wire        clear_check_i,
    output reg         done_o,        // for one clock
    output reg  [15:0] word_o,
    output reg  [31:0] check_o,       // sending its high word shifts the low one up
    output reg         sck_o,
    output wire        mosi_o,
    input  wire        miso_i
);
  reg [4:0] bits_left_q;

  wire checked_bit = reading_i ? miso_i : mosi_o;

  assign mosi_o = word_o[15];
  initial {bits_left_q, done_o, word_o, check_o, sck_o} = 0;

  // The flash moves MISO after SCK falls, so it is read as late as can be: with that fall.
  always @(posedge clk_i) begin
    sck_o  <= bits_left_q != 5'd0 && !sck_o;
    done_o <= sck_o && bits_left_q == 5'd1;
    if (sck_o) begin
      word_o <= {word_o[14:0], miso_i};
      check_o <= {check_o[30:0], 1'b0} ^ (check_o[31] != checked_bit ? 32'h04c11db7 : 32'd0);
      bits_left_q <= bits_left_q - 5'd1;
    end else if (start_i) begin
      word_o <= word_i;
      bits_left_q <= short_i ? 5'd8 : 5'd16;
    end
    if (clear_check_i) check_o <= 32'hffffffff;
  end
endmodule

`default_nettype wire
