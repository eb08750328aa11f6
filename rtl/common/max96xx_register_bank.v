`default_nettype none

// The registers that the host reads back. A code for VCOM meets each limit of the window on its way
// in, a clock each (WIN-1). Other codes can follow one another in every clock.
module max96xx_register_bank #(
    parameter WORDS     = 19,
    parameter WORD_BITS = 5,
    parameter VCOM      = 16,
    parameter VCOMMIN   = 17,
    parameter VCOMMAX   = 18
) (
    input  wire                 clk_i,
    input  wire                 put_i,
    input  wire                 clamp_i,     // with put_i: the window applies, if the word is VCOM
    input  wire [WORD_BITS-1:0] word_i,      // with put_i; a word past the last is dropped
    input  wire [          9:0] code_i,
    output wire                 busy_o,
    output reg  [WORD_BITS-1:0] word_o,      // the word that was put last
    output reg  [ 10*WORDS-1:0] codes_o,

    input  wire [WORD_BITS-1:0] read_word_i,
    output reg  [          9:0] read_code_o  // one clock later
);
  reg  [9:0] code_q;
  reg        raise_q;
  reg        lower_q;
  reg        write_q;

  wire       windowed = clamp_i && word_i == VCOM;
  wire [9:0] floor = codes_o[10*VCOMMIN+:10];
  wire [9:0] ceiling = codes_o[10*VCOMMAX+:10];

  assign busy_o = raise_q || lower_q || write_q;

  // A copy in block RAM saves the read port a wide multiplexer. Nothing uses a read in the clock of
  // a write to the same word.
  (* no_rw_check, ram_style = "block" *) reg [9:0] copies[0:WORDS-1];

  integer n;
  initial begin
    {code_q, raise_q, lower_q, write_q} = 0;
    {word_o, codes_o} = 0;
    for (n = 0; n < WORDS; n = n + 1) copies[n] = 0;
  end

  always @(posedge clk_i) begin
    raise_q <= put_i && windowed;
    lower_q <= raise_q;
    write_q <= put_i && !windowed || lower_q;

    if (put_i) {word_o, code_q} <= {word_i, code_i};
    else if (raise_q && code_q < floor) code_q <= floor;
    else if (lower_q && code_q > ceiling) code_q <= ceiling;

    if (write_q)
      for (n = 0; n < WORDS; n = n + 1)
        if (word_o == n[WORD_BITS-1:0]) codes_o[10*n+:10] <= code_q;

    if (write_q && word_o < WORDS) copies[word_o] <= code_q;
    if (read_word_i < WORDS) read_code_o <= copies[read_word_i];
  end
endmodule

`default_nettype wire
