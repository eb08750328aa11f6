`default_nettype none
`include "story.vh"

// The MAX9672-4 core with its faults off, under its properties.
module max9672_proof (
    input wire        clk_i,
    input wire [79:0] free_i
);
  localparam STORY = {
    `PINS(`DVDD),
    `START, `SEND(a0), `STOP,                    // another chip's address
    `START, `SEND(e8), `SEND(10), `START, `SEND(e9), `READ_AND_NACK, `STOP,  // a byte of zeros
    // Write 0x3ff to VCOM and burn it, without AVDD and with it.
    `START, `SEND(e8), `SEND(12), `SEND(43), `SEND(ff), `STOP, `PINS(`DVDD), `PINS(`POWER),
    `START, `SEND(e8), `SEND(12), `SEND(43), `SEND(ff), `STOP, `PINS(`POWER)
  };

  localparam [4:0] VCOM = 5'h12;

  wire         scl, sda, pull, dvdd_ok, avdd_on, avdd_burn, hot, cool, a0, undefined;
  wire         back_door, stored;
  wire [  1:0] variant, phase;
  wire [189:0] registers;
  wire [  4:0] pointer, place, stored_word;
  wire [  9:0] code, new_code;
  wire [ 15:0] burns, new_burns;
  wire [ 27:0] skip, quiet;

  surroundings #(.STORY(STORY), .WATCHED_WORD(16)) world (
      .clk_i, .free_i, .pull_i(pull), .phase_i(phase), .quiet_i(quiet), .scl_o(scl), .sda_o(sda),
      .dvdd_ok_o(dvdd_ok), .avdd_on_o(avdd_on), .avdd_burn_o(avdd_burn), .hot_o(hot), .cool_o(cool),
      .variant_o(variant), .a0_o(a0), .undefined_o(undefined), .nvm_write_o(back_door),
      .nvm_word_o(place), .nvm_code_o(new_code), .nvm_burns_o(new_burns), .skip_o(skip));

  max9672_core core (
      .clk_i, .scl_i(scl), .sda_i(sda), .sda_pull_o(pull), .dvdd_ok_i(dvdd_ok), .avdd_on_i(avdd_on),
      .avdd_burn_i(avdd_burn), .hot_i(hot), .cool_i(cool), .variant_i(variant), .a0_i(a0),
      .undefined_i(undefined), .phase_o(phase), .registers_o(registers), .pointer_o(pointer),
      .nvm_word_i(place), .nvm_code_o(code), .nvm_burns_o(burns), .nvm_write_i(back_door),
      .nvm_code_i(new_code), .nvm_burns_i(new_burns), .stored_o(stored),
      .stored_word_o(stored_word), .skip_i(skip), .quiet_o(quiet),
      .absent_i(1'b0), .slow_burn_i(1'b0), .worn_out_i(1'b0), .wears_out_i(1'b0), .refuse_i(1'b0),
      .refuse_byte_i(16'd0), .stick_sda_i(1'b0), .clear_faults_i(1'b0));

  wire       filtered_scl, our_ack, our_bit, taken;
  wire [7:0] data;
  wire [2:0] index;

  bus_reference bus (
      .clk_i, .dvdd_ok_i(dvdd_ok), .scl_i(scl), .sda_i(sda), .pull_i(pull), .address_i({6'b111010, a0}),
      .scl_o(filtered_scl), .our_ack_o(our_ack), .our_bit_o(our_bit), .taken_o(taken), .byte_o(data),
      .index_o(index));

  // The first byte may ask for a load (M72-3), and the top of each word for a burn (M72-6).
  reg  [1:0] control = 0;
  reg        burn_command = 0;
  wire       word = taken && index != 0 && !index[0];
  wire       load_command = taken && index == 0 && (data[7:6] == 2'b10 || data == {3'b010, VCOM});

  always @(posedge clk_i) begin
    if (taken) control <= data[7:6];
    burn_command <= word && control == 2'b01;
  end

  sda_properties line (
      .clk_i, .pull_i(pull), .scl_i(filtered_scl), .our_ack_i(our_ack), .our_bit_i(our_bit));
  window_property window (
      .clk_i, .phase_i(phase), .write_i(word && pointer == VCOM), .load_i(load_command),
      .vcom_i(registers[169:160]), .min_i(registers[179:170]), .max_i(registers[189:180]));
  burn_property burn (
      .clk_i, .dvdd_ok_i(dvdd_ok), .avdd_burn_i(avdd_burn), .command_i(burn_command), .vpp_i(1'b0), .phase_i(phase),
      .stored_i(stored));
  mtp_property #(.PLACE_BITS(7)) mtp (
      .clk_i, .place_i({variant, place}), .contents_i({burns, code}),
      .stored_i(stored && stored_word == place), .back_door_i(back_door));

  (* hierconn *) wire [ 8:0] \core.controller.burn_ms_q ;
  (* hierconn *) wire [14:0] \core.controller.timer.count_q ;

  busy_property #(.BITS(24), .CEILING({9'd501, 15'h7fff})) busy (
      .clk_i, .phase_i(phase),
      .progress_i({\core.controller.burn_ms_q , \core.controller.timer.count_q }),
      .supplied_i(avdd_burn), .skip_i(skip), .quiet_i(quiet));
endmodule
