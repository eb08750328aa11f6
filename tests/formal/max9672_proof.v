`default_nettype none
`include "story.vh"

// The MAX9672-4 core with its faults off, under its properties.
module max9672_proof (
    input wire        clk_i,
    input wire        scripted_i,
    input wire [76:0] free_i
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
  wire         back_door, stored, addressed;
  wire [  1:0] variant, phase;
  wire [189:0] registers;
  wire [  4:0] pointer, place, stored_word;
  wire [  9:0] code, new_code;
  wire [ 15:0] burns, new_burns;
  wire [ 27:0] skip, quiet;
  wire         lawful_skips;

  surroundings #(.STORY(STORY), .WATCHED_WORD(16)) world (
      .clk_i, .scripted_i, .free_i, .pull_i(pull), .phase_i(phase), .quiet_i(quiet),
      .scl_o(scl), .sda_o(sda),
      .dvdd_ok_o(dvdd_ok), .avdd_on_o(avdd_on), .avdd_burn_o(avdd_burn), .hot_o(hot), .cool_o(cool),
      .variant_o(variant), .a0_o(a0), .undefined_o(undefined), .nvm_write_o(back_door),
      .nvm_word_o(place), .nvm_code_o(new_code), .nvm_burns_o(new_burns), .skip_o(skip),
      .lawful_skips_o(lawful_skips));

  max9672_core core (
      .clk_i, .scl_i(scl), .sda_i(sda), .sda_pull_o(pull), .dvdd_ok_i(dvdd_ok), .avdd_on_i(avdd_on),
      .avdd_burn_i(avdd_burn), .hot_i(hot), .cool_i(cool), .variant_i(variant), .a0_i(a0),
      .undefined_i(undefined), .phase_o(phase), .addressed_o(addressed), .registers_o(registers), .pointer_o(pointer),
      .nvm_word_i(place), .nvm_code_o(code), .nvm_burns_o(burns), .nvm_write_i(back_door),
      .nvm_code_i(new_code), .nvm_burns_i(new_burns), .stored_o(stored),
      .stored_word_o(stored_word), .skip_i(skip), .quiet_o(quiet),
      .absent_i(1'b0), .slow_burn_i(1'b0), .worn_out_i(1'b0), .wears_out_i(1'b0), .refuse_i(1'b0),
      .refuse_byte_i(16'd0), .stick_sda_i(1'b0), .clear_faults_i(1'b0));

  wire       filtered_scl, our_ack, our_bit, begins, taken;
  wire [7:0] data;
  wire [2:0] index;

  bus_reference bus (
      .clk_i, .dvdd_ok_i(dvdd_ok), .scl_i(scl), .sda_i(sda), .pull_i(pull), .address_i({6'b111010, a0}),
      .scl_o(filtered_scl), .our_ack_o(our_ack), .our_bit_o(our_bit), .begins_o(begins), .taken_o(taken), .byte_o(data),
      .index_o(index));

  // The first byte may ask for a load (M72-3), and the top of each word for a burn (M72-6).
  reg  [1:0] control = 0;
  reg        burn_command = 0;
  wire       word = taken && index != 0 && !index[0];
  wire       load_command = taken && index == 0 && ^data[7:6];

  always @(posedge clk_i) begin
    if (taken) control <= data[7:6];
    burn_command <= word && control == 2'b01;
  end

  (* probe = "core.bus.begin_o" *)  wire       core_begins;
  (* probe = "core.bus.write_o" *)  wire       core_write;
  (* probe = "core.bus.read_o" *)   wire       core_read;
  (* probe = "core.bus.answer_i" *) wire       core_answer;
  (* probe = "core.bus.accept_i" *) wire       core_accept;
  (* probe = "core.bus.byte_o" *)   wire [7:0] core_byte;
  (* probe = "core.controller.fetch_o" *) wire fetch;
  (* probe = "core.controller.last_q" *) wire [4:0] last_word;
  wire [4:0] to_go = last_word - stored_word;
  wire loading, bytes_hold, lemmas_hold;

  bytes_lemma bytes (
      .clk_i, .dvdd_ok_i(dvdd_ok), .addressed_i(addressed), .begins_i(begins), .taken_i(taken),
      .byte_i(data), .core_begins_i(core_begins), .core_write_i(core_write),
      .core_read_i(core_read), .core_answer_i(core_answer), .core_accept_i(core_accept),
      .core_byte_i(core_byte), .loading_i(loading), .holds_o(bytes_hold));
  load_lemma loads (
      .clk_i, .given_i(bytes_hold), .phase_i(phase), .command_i(load_command), .fetch_i(fetch),
      .to_go_i(to_go), .loading_o(loading), .holds_o(lemmas_hold));

  sda_properties line (
      .clk_i, .pull_i(pull), .scl_i(filtered_scl), .our_ack_i(our_ack), .our_bit_i(our_bit));
  window_property window (
      .clk_i, .given_i(lemmas_hold), .write_i(word && pointer == VCOM), .loading_i(loading),
      .vcom_i(registers[169:160]), .min_i(registers[179:170]), .max_i(registers[189:180]));
  burn_property burn (
      .clk_i, .given_i(bytes_hold), .dvdd_ok_i(dvdd_ok), .avdd_burn_i(avdd_burn), .command_i(burn_command), .vpp_i(1'b0), .phase_i(phase),
      .stored_i(stored));
  mtp_property #(.PLACE_BITS(7)) mtp (
      .clk_i, .place_i({variant, place}), .contents_i({burns, code}),
      .stored_i(stored && stored_word == place), .back_door_i(back_door));

  (* probe = "core.controller.burn_ms_q" *) wire [ 8:0] burn_ms;
  (* probe = "core.controller.cap_ms_i" *) wire [8:0] cap_ms;
  (* probe = "core.controller.timer.count_q" *) wire [14:0] count;
  (* probe = "core.controller.timer.last_i" *) wire [14:0] last;
  (* probe = "core.controller.timer.done_o" *) wire tick;
  (* probe = "core.controller.capped_q" *) wire capped;
  (* probe = "core.controller.words_left_q" *) wire words_left;
  wire [10:0] progress;

  burn_progress rank (
      .cap_ms_i(cap_ms), .burn_ms_i(burn_ms), .capped_i(capped),
      .words_left_i(words_left), .to_go_i(to_go), .stored_i(stored), .progress_o(progress));
  busy_property busy (
      .clk_i, .given_i(bytes_hold), .phase_i(phase), .progress_i(progress), .cap_i(cap_ms), .stored_i(stored),
      .tick_i(tick), .count_i({13'd0, count}), .last_i({13'd0, last}), .lawful_skips_i(lawful_skips));
endmodule
