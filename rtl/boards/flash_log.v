`default_nettype none

// The logs of docs/protocol.md: finds the newest record of one, and adds records to it.
module flash_log (
    input  wire        clk_i,
    input  wire [ 2:0] log_i,     // holds from one open_i to the next
    input  wire        open_i,    // these two only while idle_o
    input  wire        append_i,
    output wire        idle_o,
    output reg         failed_o,  // the flash does not keep what it is given
    output wire [ 5:0] index_o,
    input  wire [15:0] word_i,    // of the record to add, within 30 clocks of index_o
    output wire [15:0] word_o,
    output wire        load_o,    // word_o belongs to the newest record
    output wire        cs_n_o,
    output wire        sck_o,
    output wire        mosi_o,
    input  wire        miso_i
);
  localparam [7:0] FIRST_BLOCK = 8'h10;  // 1 MiB
  localparam [3:0] WAKE = 4'd0, IDLE = 4'd1, SCAN = 4'd2, LOAD = 4'd3, PLAN = 4'd4,
                   ALLOW_ERASE = 4'd5, ERASE = 4'd6, ERASING = 4'd7, ALLOW_PROGRAM = 4'd8,
                   PROGRAM = 4'd9, PROGRAMMING = 4'd10, VERIFY = 4'd11, BOOT = 4'd12;

  reg [3:0] state_q;
  reg start_q;
  reg [5:0] slot_q, newest_q;
  reg [7:0] sequence_q;  // of the next record
  reg erased_q;  // the sector that begins at slot_q; only an erase seen to end is trusted
  reg found_q, appending_q;
  reg [7:0] opcode_q;
  wire done, good, read;
  wire [7:0] read_sequence;

  initial begin
    state_q = BOOT;
    failed_o = 1'b0;
    {start_q, slot_q, newest_q, sequence_q, erased_q, found_q, appending_q, opcode_q} = 0;
  end

  always @(posedge clk_i) begin
    case (state_q)
      WAKE: opcode_q <= 8'hab;  // the FPGA powers the flash down after loading itself
      ALLOW_ERASE, ALLOW_PROGRAM: opcode_q <= 8'h06;
      ERASE: opcode_q <= 8'h20;
      PROGRAM: opcode_q <= 8'h02;
      ERASING, PROGRAMMING: opcode_q <= 8'h05;
      default: opcode_q <= 8'h03;
    endcase
  end

  flash_command command (
      .clk_i(clk_i), .start_i(start_q), .opcode_i(opcode_q),
      .address_i({FIRST_BLOCK, log_i, slot_q, 7'd0}), .sequence_i(sequence_q),
      .new_only_i(state_q == VERIFY || (state_q == SCAN && found_q)), .done_o(done),
      .good_o(good), .sequence_o(read_sequence), .index_o(index_o), .word_i(word_i),
      .word_o(word_o), .read_o(read), .cs_n_o(cs_n_o), .sck_o(sck_o), .mosi_o(mosi_o),
      .miso_i(miso_i));

  wire sector_begins = slot_q[4:0] == 5'd0;

  assign idle_o = state_q == IDLE;
  assign load_o = state_q == LOAD && read;

  task automatic run(input [3:0] state);
    {state_q, start_q} <= {state, 1'b1};
  endtask

  always @(posedge clk_i) begin
    start_q <= 1'b0;
    case (state_q)
      BOOT: if (done) run(WAKE);
      IDLE:
      if (open_i) begin
        {slot_q, found_q, erased_q} <= {6'd63, 2'b00};
        run(SCAN);
      end else if (append_i && !failed_o) {state_q, appending_q} <= {PLAN, 1'b1};
      // Backwards, so that only the last record of each sector is read to its end.
      SCAN:
      if (done) begin
        if (good) {found_q, newest_q, sequence_q} <= {1'b1, slot_q, read_sequence + 8'd1};
        if (slot_q != 6'd0) begin
          slot_q <= slot_q - 6'd1;
          run(SCAN);
        end else if (good || found_q) begin
          if (!good) slot_q <= newest_q;
          run(LOAD);
        end else state_q <= IDLE;
      end
      LOAD: if (done) {state_q, slot_q} <= {IDLE, slot_q + 6'd1};
      // Also after a record, so that the next one need not wait for an erase.
      PLAN:
      if (sector_begins && !erased_q) run(ALLOW_ERASE);
      else if (appending_q) run(ALLOW_PROGRAM);
      else state_q <= IDLE;
      ALLOW_ERASE: if (done) run(ERASE);
      ERASE: if (done) run(ERASING);
      ERASING:
      if (done && good) {state_q, erased_q} <= {PLAN, 1'b1};
      else if (done) run(ERASING);
      ALLOW_PROGRAM: if (done) run(PROGRAM);
      PROGRAM: if (done) run(PROGRAMMING);
      PROGRAMMING: if (done) run(good ? VERIFY : PROGRAMMING);
      VERIFY:
      if (done) begin
        {state_q, slot_q, erased_q} <= {PLAN, slot_q + 6'd1, 1'b0};
        if (good) {appending_q, sequence_q} <= {1'b0, sequence_q + 8'd1};
        // Going on after a failure in a fresh sector would in the end erase the newest record.
        else if (erased_q) {state_q, failed_o} <= {IDLE, 1'b1};
      end
      default: if (done) state_q <= IDLE;
    endcase
  end
endmodule

`default_nettype wire
