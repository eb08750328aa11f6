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
    input  wire                 awake_i,
    input  wire                 reset_i,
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
  // What the coming edge does with code_q.
  localparam [1:0] NOTHING = 2'd0, RAISE = 2'd1, LOWER = 2'd2, WRITE = 2'd3;

  reg [1:0] step_q;
  reg [9:0] code_q;

  assign busy_o = step_q != NOTHING;

  // A copy in block RAM saves the read port a wide multiplexer. The power-up load fills it. Nothing
  // uses a read in the clock of a write to the same word.
  (* no_rw_check, ram_style = "block" *) reg [9:0] copies[0:(1<<WORD_BITS)-1];

  integer n;
  initial codes_o = 0;
  initial for (n = 0; n < 1 << WORD_BITS; n = n + 1) copies[n] = 0;

  always @(posedge clk_i) if (awake_i) begin
    case (step_q)
      NOTHING: ;
      RAISE: begin
        if (code_q < codes_o[10*VCOMMIN+:10]) code_q <= codes_o[10*VCOMMIN+:10];
        step_q <= LOWER;
      end
      LOWER: begin
        if (code_q > codes_o[10*VCOMMAX+:10]) code_q <= codes_o[10*VCOMMAX+:10];
        step_q <= WRITE;
      end
      WRITE: begin
        for (n = 0; n < WORDS; n = n + 1)
          if (word_o == n[WORD_BITS-1:0]) codes_o[10*n+:10] <= code_q;
        copies[word_o] <= code_q;
        step_q <= NOTHING;
      end
    endcase

    if (put_i) begin
      {word_o, code_q} <= {word_i, code_i};
      step_q <= clamp_i && word_i == VCOM ? RAISE : WRITE;
    end

    if (reset_i) begin
      step_q <= NOTHING;
      {word_o, code_q} <= 0;
      codes_o <= 0;
    end

    read_code_o <= copies[read_word_i];
  end
endmodule

`default_nettype wire
