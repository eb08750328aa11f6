`default_nettype none

// The MTP words and their burn counts, in block RAM, with a set for each variant.
module max96xx_mtp_array #(
    parameter WORD_BITS = 5,
    // Ten bits for each place, from word 0 of variant 0 up.
    parameter [(30<<WORD_BITS)-1:0] FACTORY = 0
) (
    input  wire                 clk_i,
    input  wire [          1:0] variant_i,

    input  wire [WORD_BITS-1:0] word_i,
    output reg  [          9:0] code_o,   // of word_i, one clock later
    input  wire                 store_i,  // word_i must have been steady for a clock
    input  wire [          9:0] code_i,
    input  wire                 worn_out_i,
    input  wire                 wears_out_i,
    output wire [          9:0] stored_code_o,
    output wire [         15:0] stored_burns_o,

    input  wire [WORD_BITS-1:0] nvm_word_i,
    output reg  [          9:0] nvm_code_o,
    output reg  [         15:0] nvm_burns_o,
    input  wire                 nvm_write_i,
    input  wire [          9:0] nvm_code_i,
    input  wire [         15:0] nvm_burns_i
);
  localparam [15:0] RATED_BURNS = 16'd300;
  localparam PLACES = 3 << WORD_BITS;

  // Nothing uses a read in the clock of a write to the same word, so it needs no bypass.
  (* no_rw_check *) reg [25:0] cells[0:PLACES-1];
  reg [15:0] burns_q;

  integer place;
  initial
    for (place = 0; place < PLACES; place = place + 1)
      cells[place] = {16'd0, FACTORY[10*place+:10]};

  wire worn = worn_out_i || wears_out_i && burns_q >= RATED_BURNS;

  assign stored_code_o  = worn ? code_o : code_i;
  assign stored_burns_o = burns_q + {15'd0, ~&burns_q};

  always @(posedge clk_i) begin
    if (store_i || nvm_write_i)
      cells[{variant_i, nvm_write_i ? nvm_word_i : word_i}] <=
          nvm_write_i ? {nvm_burns_i, nvm_code_i} : {stored_burns_o, stored_code_o};
    {burns_q, code_o} <= cells[{variant_i, word_i}];
    {nvm_burns_o, nvm_code_o} <= cells[{variant_i, nvm_word_i}];
  end
endmodule

`default_nettype wire
