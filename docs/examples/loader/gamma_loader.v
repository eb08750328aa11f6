// After a reset, stores a gamma table from its ROM in a MAX9674, unless the chip holds it already.
//
//   LOAD ─ POINT ─ READ ─┬─ the same ───────── done
//    ↑                   ├─ burned before ──── error
//    └────── BURN ───────┘
//
// Each is one I2C message. After a refusal it pauses and starts again at LOAD, which is also how it
// waits out the burn. So a burn is never repeated blindly, and never taken on trust.
`timescale 1ns / 1ps
`default_nettype none

module gamma_loader #(
    parameter CLK_HZ = 400_000,  // SCL is a quarter of this, so 1.5 MHz at most
    parameter VERIFY = 1         // 0 makes the faulty twin, which trusts an acknowledged burn
) (
    input  wire clk_i,
    input  wire rst_i,
    output reg  scl_pull_o,
    output reg  sda_pull_o,
    input  wire sda_i,
    output wire done_o,
    output wire error_o
);
  localparam [6:0] ADDRESS = 7'h74;
  localparam [7:0] LOAD_ALL = 8'h80, GMA1 = 8'h00;
  localparam [1:0] WRITE_ONLY = 2'b00, WRITE_AND_BURN = 2'b01;
  localparam [5:0] TABLE_BYTES = 6'd32;
  localparam PAUSE_CLOCKS = CLK_HZ / 100;
  localparam [6:0] MOST_PAUSES = 7'd110;  // over twice the longest burn

  localparam [1:0] LOAD = 2'd0, POINT = 2'd1, READ = 2'd2, BURN = 2'd3;
  localparam [2:0] START = 3'd0, BITS = 3'd1, STOP = 3'd2, PAUSE = 3'd3, DONE = 3'd4, ERROR = 3'd5;
  // Of the four quarters of a bit. SCL stays high through the third.
  localparam [1:0] SET_SDA = 2'd0, RAISE_SCL = 2'd1, LOWER_SCL = 2'd3;

  function [9:0] rom(input [3:0] channel);
    reg [16*10-1:0] codes;
    begin
      codes = {10'h3d0, 10'h380, 10'h338, 10'h2f8, 10'h2c0, 10'h290, 10'h260, 10'h228,
               10'h1d8, 10'h1a0, 10'h170, 10'h140, 10'h108, 10'h0c8, 10'h080, 10'h030};
      rom = codes[10*(15-channel)+:10];
    end
  endfunction

  reg [2:0] state_q;
  reg [1:0] message_q;
  reg [1:0] quarter_q;
  reg [3:0] bit_q;  // 8 is the acknowledge
  reg [5:0] byte_q;  // 0 is the address
  reg [$clog2(PAUSE_CLOCKS)-1:0] pause_q;
  reg [6:0] pauses_q;
  reg sda_q, refused_q, differs_q, burned_q;

  wire [5:0] last_byte = message_q == BURN ? TABLE_BYTES + 6'd1 :
                         message_q == READ ? TABLE_BYTES : 6'd1;
  wire [4:0] table_byte = byte_q[4:0] - (message_q == BURN ? 5'd2 : 5'd1);
  wire [9:0] code = rom(table_byte[4:1]);
  wire [1:0] action = &table_byte[4:1] ? WRITE_AND_BURN : WRITE_ONLY;
  wire reading = message_q == READ && byte_q != 6'd0;
  wire ack_slot = bit_q == 4'd8;

  // The byte to send, or to compare with.
  reg [7:0] data;
  always @* begin
    data = table_byte[0] ? code[7:0] : {action, 4'b0000, code[9:8]};
    if (message_q == LOAD) data = LOAD_ALL;
    if (message_q == POINT || (message_q == BURN && byte_q == 6'd1)) data = GMA1;
    if (byte_q == 6'd0) data = {ADDRESS, message_q == READ};
  end
  wire data_bit = data[~bit_q[2:0]];
  wire is_code_bit = table_byte[0] || bit_q >= 4'd6;  // the others are undefined when read

  assign done_o  = state_q == DONE;
  assign error_o = state_q == ERROR;

  always @(posedge clk_i) begin
    sda_q <= sda_i;
    quarter_q <= quarter_q + 2'd1;
    case (state_q)
      // If a chip holds SDA, the next nine clocks go out with SDA released, and free it.
      START: begin
        {byte_q, bit_q} <= 0;
        if (quarter_q == RAISE_SCL) {refused_q, sda_pull_o} <= {!sda_q, sda_q};
        if (quarter_q == LOWER_SCL) {state_q, scl_pull_o} <= {BITS, 1'b1};
      end

      BITS: begin
        if (quarter_q == SET_SDA) begin
          if (reading) sda_pull_o <= ack_slot && byte_q != last_byte;
          else sda_pull_o <= !ack_slot && !data_bit && !refused_q;
        end
        if (quarter_q == RAISE_SCL) scl_pull_o <= 1'b0;
        if (quarter_q == LOWER_SCL) begin
          scl_pull_o <= 1'b1;
          bit_q <= bit_q + 4'd1;
          if (reading && !ack_slot && is_code_bit && sda_q != data_bit) differs_q <= 1'b1;
          if (ack_slot) begin
            {byte_q, bit_q} <= {byte_q + 6'd1, 4'd0};
            if (!reading && sda_q) refused_q <= 1'b1;
            if (refused_q || (!reading && sda_q) || byte_q == last_byte) state_q <= STOP;
          end
        end
      end

      STOP: begin
        if (quarter_q == SET_SDA) sda_pull_o <= 1'b1;
        if (quarter_q == RAISE_SCL) scl_pull_o <= 1'b0;
        if (quarter_q == LOWER_SCL) begin
          sda_pull_o <= 1'b0;
          state_q <= START;
          message_q <= message_q + 2'd1;
          differs_q <= 1'b0;
          if (refused_q) {state_q, message_q} <= {PAUSE, LOAD};
          else if (message_q == BURN) burned_q <= 1'b1;
          else if (message_q == READ && !differs_q) state_q <= DONE;
          else if (message_q == READ && burned_q) state_q <= VERIFY ? ERROR : DONE;
        end
      end

      PAUSE: begin
        quarter_q <= SET_SDA;
        pause_q   <= pause_q + 1'b1;
        if (pause_q == PAUSE_CLOCKS[$clog2(PAUSE_CLOCKS)-1:0] - 1'b1) begin
          pause_q  <= 0;
          pauses_q <= pauses_q + 7'd1;
          state_q  <= pauses_q == MOST_PAUSES ? ERROR : START;
        end
      end

      default: ;
    endcase

    if (rst_i) begin
      {state_q, message_q, quarter_q} <= {START, LOAD, SET_SDA};
      {scl_pull_o, sda_pull_o, differs_q, burned_q, pause_q, pauses_q} <= 0;
    end
  end
endmodule

`default_nettype wire
