`default_nettype none
`include "phases.vh"
`include "story.vh"

// The MAX9665-7 core under its properties.
module max9665_proof (
    input wire        clk_i,
    input wire        scripted_i,
    input wire [99:0] free_i,
    input wire        state_moves_i
);
  localparam STORY = {
    `PINS(`DVDD),
    `START, `SEND(a0), `STOP,                    // another chip's address
    `START, `SEND(9f), `READ_AND_NACK, `STOP,    // a byte of zeros
    // VCOMMAX = 0x1ff, VCOM = 0x3ff
    `START, `SEND(9e), `SEND(04), `SEND(01), `SEND(ff), `SEND(03), `SEND(ff), `STOP,
    // Burn VCOM, without AVDD and with it.
    `START, `SEND(9e), `SEND(00), `SEND(01), `SEND(23), `STOP, `PINS(`DVDD), `PINS(`POWER),
    `START, `SEND(9e), `SEND(00), `SEND(01), `SEND(23), `STOP, `PINS(`POWER),
    // VCOMMAX = 0x100, and two pulses: the second steps VCOM, into the window. Then store it.
    `START, `SEND(9e), `SEND(04), `SEND(01), `SEND(00), `STOP, `PINS(`POWER | `CE),
    `PINS(`POWER | `CE | `CTL_HIGH), `PINS(`POWER | `CE),
    `PINS(`POWER | `CE | `CTL_HIGH), `PINS(`POWER | `CE),
    `PINS(`POWER | `CE | `CTL_VPP)
  };
  localparam WORD_BITS = 4, CAP_CUTS_SHORT = 0;

  wire         scl, sda, pull, dvdd_ok, avdd_on, avdd_burn, hot, cool, ce, low, high, ramp, vpp;
  wire         typical, undefined, back_door, stored, addressed;
  wire [  1:0] variant, phase;
  wire [129:0] dacs;
  wire [ 10:0] outputs_on;
  wire [  4:0] pointer, place;
  wire [  3:0] stored_word;
  wire [  9:0] code, new_code, stored_code;
  wire [ 15:0] burns, new_burns, stored_burns;
  wire [ 27:0] skip, quiet;
  wire         absent, slow_burn, worn_out, wears_out, refuse, stick_sda, clear_faults;
  wire [ 15:0] refuse_byte;
  wire         inputs_stay, lawful_skips, quiet_edge;

  surroundings #(.STORY(STORY), .WATCHED_WORD(2)) world (
      .clk_i, .scripted_i, .free_i, .pull_i(pull), .phase_i(phase), .quiet_i(quiet), .scl_o(scl),
      .sda_o(sda), .dvdd_ok_o(dvdd_ok), .avdd_on_o(avdd_on), .avdd_burn_o(avdd_burn), .hot_o(hot),
      .cool_o(cool), .ce_o(ce), .ctl_low_o(low), .ctl_high_o(high), .ctl_ramp_o(ramp),
      .ctl_vpp_o(vpp), .variant_o(variant), .typical_o(typical), .undefined_o(undefined),
      .nvm_write_o(back_door), .nvm_word_o(place), .nvm_code_o(new_code), .nvm_burns_o(new_burns),
      .absent_o(absent), .slow_burn_o(slow_burn), .worn_out_o(worn_out), .wears_out_o(wears_out),
      .refuse_o(refuse), .refuse_byte_o(refuse_byte), .stick_sda_o(stick_sda),
      .clear_faults_o(clear_faults), .inputs_stay_o(inputs_stay), .skip_o(skip),
      .lawful_skips_o(lawful_skips));

  max9665_core core (
      .clk_i, .scl_i(scl), .sda_i(sda), .sda_pull_o(pull), .dvdd_ok_i(dvdd_ok), .avdd_on_i(avdd_on),
      .avdd_burn_i(avdd_burn), .hot_i(hot), .cool_i(cool), .ce_i(ce), .ctl_low_i(low),
      .ctl_high_i(high), .ctl_ramp_i(ramp), .ctl_vpp_i(vpp), .variant_i(variant),
      .typical_i(typical), .undefined_i(undefined), .phase_o(phase), .addressed_o(addressed),
      .dacs_o(dacs), .pointer_o(pointer), .nvm_word_i(place[3:0]), .nvm_code_o(code),
      .nvm_burns_o(burns), .nvm_write_i(back_door), .nvm_code_i(new_code), .nvm_burns_i(new_burns),
      .stored_o(stored), .stored_word_o(stored_word), .skip_i(skip), .quiet_o(quiet),
      .absent_i(absent), .slow_burn_i(slow_burn), .worn_out_i(worn_out), .wears_out_i(wears_out),
      .refuse_i(refuse), .refuse_byte_i(refuse_byte), .stick_sda_i(stick_sda),
      .clear_faults_i(clear_faults), .outputs_on_o(outputs_on), .stored_code_o(stored_code),
      .stored_burns_o(stored_burns));

  wire       filtered_scl, our_ack, our_bit, begins, taken;
  wire [7:0] data;
  wire [2:0] index;

  bus_reference bus (
      .clk_i, .dvdd_ok_i(dvdd_ok), .scl_i(scl), .sda_i(sda), .pull_i(pull), .address_i(7'h4f),
      .scl_o(filtered_scl), .our_ack_o(our_ack), .our_bit_o(our_bit), .begins_o(begins),
      .taken_o(taken), .byte_o(data), .index_o(index));

  // A command is a message that starts 0x00, 0x01, operand (M65-5).
  reg  on_course = 0;
  wire operand = taken && index == 2 && on_course;
  wire burn_command = operand && (data == 8'h01 || data == 8'h23 || data == 8'h45 || data == 8'h67);
  wire load_command = operand && (data == 8'h10 || data == 8'h32 || data == 8'h54 || data == 8'h76);

  always @(posedge clk_i)
    if (taken) on_course <= index == 0 ? data == 8'h00 : on_course && data == 8'h01;

  wire       ctl_command = ce && vpp;
  wire       vcom_written = taken && index >= 2 && pointer == 5'h07;
  wire [9:0] vcom_min = dacs[9:0], vcom_max = dacs[19:10], vcom = dacs[29:20];

  wire [140:0] own_outputs = {dacs, outputs_on};

  `include "ten_bit_properties.vh"

  (* probe = "core.single_wire.timer.run_i" *)        wire        ctl_run;
  (* probe = "core.single_wire.timer.count_q" *)      wire [13:0] ctl_count;
  (* probe = "core.single_wire.rest_timer.run_i" *)   wire        rest_run;
  (* probe = "core.single_wire.rest_timer.count_q" *) wire [ 6:0] rest_count;

  skip_property #(.BITS(14)) ctl_timer (
      .clk_i, .quiet_edge_i(quiet_edge), .inputs_stay_i(inputs_stay), .skip_i(skip),
      .run_i(ctl_run), .count_i(ctl_count));
  skip_property #(.BITS(7)) rest_timer (
      .clk_i, .quiet_edge_i(quiet_edge), .inputs_stay_i(inputs_stay), .skip_i(skip),
      .run_i(rest_run), .count_i(rest_count));
endmodule
