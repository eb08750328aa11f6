`default_nettype none
`include "phases.vh"
`include "story.vh"

// The MAX9672-4 core under its properties.
module max9672_proof (
    input wire        clk_i,
    input wire        scripted_i,
    input wire [99:0] free_i,
    input wire        state_moves_i
);
  localparam STORY = {
    `PINS(`DVDD),
    `START, `SEND(a0), `STOP,                    // another chip's address
    `START, `SEND(e8), `SEND(10), `START, `SEND(e9), `READ_AND_NACK, `STOP,  // a byte of zeros
    // Write 0x3ff to VCOM and burn it, without AVDD and with it.
    `START, `SEND(e8), `SEND(12), `SEND(43), `SEND(ff), `STOP, `PINS(`DVDD), `PINS(`POWER),
    `START, `SEND(e8), `SEND(12), `SEND(43), `SEND(ff), `STOP, `PINS(`POWER)
  };
  localparam WORD_BITS = 5, CAP_CUTS_SHORT = 1;

  wire         scl, sda, pull, dvdd_ok, avdd_on, avdd_burn, hot, cool, a0, undefined;
  wire         back_door, stored, addressed;
  wire [  1:0] variant, phase;
  wire [189:0] registers;
  wire [169:0] dacs;
  wire [ 16:0] outputs_on;
  wire [  4:0] pointer, place, stored_word;
  wire [  9:0] code, new_code, stored_code;
  wire [ 15:0] burns, new_burns, stored_burns;
  wire [ 27:0] skip, quiet;
  wire         absent, slow_burn, worn_out, wears_out, refuse, stick_sda, clear_faults;
  wire [ 15:0] refuse_byte;
  wire         inputs_stay, lawful_skips, quiet_edge;

  surroundings #(.STORY(STORY), .WATCHED_WORD(16)) world (
      .clk_i, .scripted_i, .free_i, .pull_i(pull), .phase_i(phase), .quiet_i(quiet), .scl_o(scl),
      .sda_o(sda), .dvdd_ok_o(dvdd_ok), .avdd_on_o(avdd_on), .avdd_burn_o(avdd_burn), .hot_o(hot),
      .cool_o(cool), .variant_o(variant), .a0_o(a0), .undefined_o(undefined),
      .nvm_write_o(back_door), .nvm_word_o(place), .nvm_code_o(new_code), .nvm_burns_o(new_burns),
      .absent_o(absent), .slow_burn_o(slow_burn), .worn_out_o(worn_out), .wears_out_o(wears_out),
      .refuse_o(refuse), .refuse_byte_o(refuse_byte), .stick_sda_o(stick_sda),
      .clear_faults_o(clear_faults), .inputs_stay_o(inputs_stay), .skip_o(skip),
      .lawful_skips_o(lawful_skips));

  max9672_core core (
      .clk_i, .scl_i(scl), .sda_i(sda), .sda_pull_o(pull), .dvdd_ok_i(dvdd_ok), .avdd_on_i(avdd_on),
      .avdd_burn_i(avdd_burn), .hot_i(hot), .cool_i(cool), .variant_i(variant), .a0_i(a0),
      .undefined_i(undefined), .phase_o(phase), .addressed_o(addressed), .registers_o(registers),
      .pointer_o(pointer), .nvm_word_i(place), .nvm_code_o(code), .nvm_burns_o(burns),
      .nvm_write_i(back_door), .nvm_code_i(new_code), .nvm_burns_i(new_burns), .stored_o(stored),
      .stored_word_o(stored_word), .skip_i(skip), .quiet_o(quiet), .absent_i(absent),
      .slow_burn_i(slow_burn), .worn_out_i(worn_out), .wears_out_i(wears_out), .refuse_i(refuse),
      .refuse_byte_i(refuse_byte), .stick_sda_i(stick_sda), .clear_faults_i(clear_faults),
      .dacs_o(dacs), .outputs_on_o(outputs_on), .stored_code_o(stored_code),
      .stored_burns_o(stored_burns));

  wire       filtered_scl, our_ack, our_bit, begins, taken;
  wire [7:0] data;
  wire [2:0] index;

  bus_reference bus (
      .clk_i, .dvdd_ok_i(dvdd_ok), .scl_i(scl), .sda_i(sda), .pull_i(pull),
      .address_i({6'b111010, a0}), .scl_o(filtered_scl), .our_ack_o(our_ack), .our_bit_o(our_bit),
      .begins_o(begins), .taken_o(taken), .byte_o(data), .index_o(index));

  // The first byte may ask for a load (M72-3), and the top of each word for a burn (M72-6).
  reg  [1:0] control = 0;
  reg        burn_command = 0;
  wire       word = taken && index != 0 && !index[0];
  wire       load_command = taken && index == 0 && ^data[7:6];

  always @(posedge clk_i) begin
    if (taken) control <= data[7:6];
    burn_command <= word && control == 2'b01;
  end

  wire       ctl_command = 1'b0;
  wire       vcom_written = word && pointer == 5'h12;
  wire [9:0] vcom = registers[169:160];
  wire [9:0] vcom_min = registers[179:170], vcom_max = registers[189:180];

  wire [376:0] own_outputs = {registers, dacs, outputs_on};

  `include "ten_bit_properties.vh"
endmodule
