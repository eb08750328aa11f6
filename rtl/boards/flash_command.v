`default_nettype none

// One command to the W25Q128JV, from select to deselect. Reads and programs move one record of
// docs/protocol.md: a header, 38 words and a check.
module flash_command (
    input  wire        clk_i,
    input  wire        start_i,
    input  wire [ 7:0] opcode_i,    // these four hold until done_o
    input  wire [23:0] address_i,
    input  wire [ 7:0] sequence_i,
    input  wire        new_only_i,  // a read gives up on a record older than sequence_i
    output reg         done_o,      // for one clock
    output reg         good_o,      // the record is whole, or the status says idle
    output reg  [ 7:0] sequence_o,
    output reg  [ 5:0] index_o,     // which of the 38 words
    input  wire [15:0] word_i,      // within 30 clocks of a change of index_o
    output wire [15:0] word_o,
    output wire        read_o,      // word_o has been read
    output reg         cs_n_o,
    output wire        sck_o,
    output wire        mosi_o,
    input  wire        miso_i
);
  localparam [7:0] PROGRAM = 8'h02, READ = 8'h03, STATUS = 8'h05, ERASE = 8'h20;
  localparam [7:0] FORMAT = 8'd1;
  localparam [5:0] LAST_WORD = 6'd37;
  // A rest of 5 us comes first and after each command. The flash takes 3 us to sleep or wake.
  localparam [5:0] REST_CLOCKS = 6'd60;
  localparam [2:0] IDLE = 3'd0, OPCODE = 3'd1, ADDRESS = 3'd2, HEADER = 3'd3, WORDS = 3'd4,
                   CHECK_HIGH = 3'd5, CHECK_LOW = 3'd6, REST = 3'd7;

  reg [2:0] state_q;
  reg send_q;
  reg [15:0] sent;
  wire exchanged;
  wire [31:0] check;

  wire reading = opcode_i == READ;
  wire has_address = reading || opcode_i == PROGRAM || opcode_i == ERASE;

  always @* begin
    case (state_q)
      OPCODE:  sent = {opcode_i, address_i[23:16]};
      ADDRESS: sent = address_i[15:0];
      HEADER:  sent = {FORMAT, sequence_i};
      WORDS:   sent = word_i;
      default: sent = check[31:16];
    endcase
  end

  flash_port port (
      .clk_i(clk_i), .start_i(send_q), .word_i(sent), .short_i(!has_address && opcode_i != STATUS),
      .reading_i(reading), .clear_check_i(state_q == ADDRESS), .done_o(exchanged),
      .word_o(word_o), .check_o(check), .sck_o(sck_o), .mosi_o(mosi_o), .miso_i(miso_i));

  // A program fetches each word while the one before it is sent.
  wire advance = state_q == WORDS && (reading ? exchanged : send_q);
  wire last_word = index_o == (reading ? LAST_WORD : LAST_WORD + 6'd1);

  // A log holds at most 64 numbers, so their difference modulo 256 tells which is newer.
  wire older = word_o[7:0] - sequence_i >= 8'd128;
  wire unwanted = word_o[15:8] != FORMAT || (new_only_i && older);

  assign read_o = reading && advance;

  initial begin
    state_q = REST;
    send_q = 0;
    {done_o, good_o, sequence_o, index_o, cs_n_o} = 17'd1;
  end

  task automatic next(input [2:0] state);
    {state_q, send_q, cs_n_o} <= {state, 2'b10};
  endtask

  task automatic finish(input good);
    {state_q, good_o, cs_n_o, index_o} <= {REST, good, 1'b1, 6'd0};
  endtask

  always @(posedge clk_i) begin
    {send_q, done_o} <= 2'b00;
    if (advance || state_q == REST) index_o <= index_o + 6'd1;
    case (state_q)
      IDLE: begin
        index_o <= 6'd0;
        if (start_i) next(OPCODE);
      end
      OPCODE:
      if (exchanged && has_address) next(ADDRESS);
      else if (exchanged) finish(!word_o[0]);
      ADDRESS:
      if (exchanged && opcode_i == ERASE) finish(1'b0);
      else if (exchanged) next(HEADER);
      HEADER:
      if (exchanged && reading && unwanted) finish(1'b0);
      else if (exchanged) begin
        sequence_o <= word_o[7:0];
        next(WORDS);
      end
      WORDS: if (exchanged) next(last_word ? CHECK_HIGH : WORDS);
      CHECK_HIGH: if (exchanged) next(CHECK_LOW);
      CHECK_LOW: if (exchanged) finish(check == 32'd0);
      default: if (index_o == REST_CLOCKS) {state_q, done_o} <= {IDLE, 1'b1};
    endcase
  end
endmodule

`default_nettype wire
