`default_nettype none
`include "phases.vh"
`include "story.vh"

// The MAX9660 core under its properties.
module max9660_proof (
    input wire        clk_i,
    input wire        scripted_i,
    input wire [99:0] free_i,
    input wire        state_moves_i
);
  localparam STORY = {
    `PINS(`DVDD),
    `START, `SEND(a0), `STOP,                                    // another chip's address
    `START, `SEND(9e), `SEND(01), `START, `SEND(9f), `READ_AND_NACK, `STOP,  // code 0, read back
    `START, `SEND(9e), `SEND(10), `STOP, `PINS(`DVDD),           // a burn without AVDD
    `PINS(`POWER),
    `START, `SEND(9e), `SEND(20), `STOP, `PINS(`POWER),          // the 30th burn
    `START, `SEND(9e), `SEND(30), `STOP, `PINS(`POWER)           // and one too many
  };

  localparam [4:0] SLOTS = 5'd30;

  wire        scl, sda, pull, dvdd_ok, avdd_on, avdd_burn, undefined, write, stored;
  wire [ 1:0] phase;
  wire [ 9:0] new_code;
  wire [15:0] new_burns;
  wire        addressed, outputs_on;
  wire [ 6:0] code, dacs;
  wire [ 4:0] burns;
  wire [27:0] skip, quiet;
  wire        back_door = write && new_burns <= SLOTS;
  wire        absent, slow_burn, worn_out, refuse, stick_sda, clear_faults;
  wire [15:0] refuse_byte;
  wire        inputs_stay, lawful_skips, quiet_edge;

  surroundings #(.STORY(STORY)) world (
      .clk_i, .scripted_i, .free_i, .pull_i(pull), .phase_i(phase), .quiet_i(quiet), .scl_o(scl),
      .sda_o(sda), .dvdd_ok_o(dvdd_ok), .avdd_on_o(avdd_on), .avdd_burn_o(avdd_burn),
      .undefined_o(undefined), .nvm_write_o(write), .nvm_code_o(new_code), .nvm_burns_o(new_burns),
      .absent_o(absent), .slow_burn_o(slow_burn), .worn_out_o(worn_out), .refuse_o(refuse),
      .refuse_byte_o(refuse_byte), .stick_sda_o(stick_sda), .clear_faults_o(clear_faults),
      .inputs_stay_o(inputs_stay), .skip_o(skip), .lawful_skips_o(lawful_skips));

  max9660_core core (
      .clk_i, .scl_i(scl), .sda_i(sda), .sda_pull_o(pull), .dvdd_ok_i(dvdd_ok), .avdd_on_i(avdd_on),
      .avdd_burn_i(avdd_burn), .undefined_i(undefined), .phase_o(phase), .nvm_code_o(code),
      .nvm_burns_o(burns), .nvm_write_i(back_door), .nvm_code_i(new_code[6:0]),
      .nvm_burns_i(new_burns[4:0]), .stored_o(stored), .skip_i(skip), .quiet_o(quiet),
      .absent_i(absent), .slow_burn_i(slow_burn), .worn_out_i(worn_out), .refuse_i(refuse),
      .refuse_byte_i(refuse_byte), .stick_sda_i(stick_sda), .clear_faults_i(clear_faults),
      .addressed_o(addressed), .dacs_o(dacs), .outputs_on_o(outputs_on));

  wire       filtered_scl, our_ack, our_bit, taken;
  wire [7:0] data;

  bus_reference bus (
      .clk_i, .dvdd_ok_i(dvdd_ok), .scl_i(scl), .sda_i(sda), .pull_i(pull), .address_i(7'h4f),
      .scl_o(filtered_scl), .our_ack_o(our_ack), .our_bit_o(our_bit), .taken_o(taken),
      .byte_o(data));
  sda_properties line (
      .clk_i, .pull_i(pull), .scl_i(filtered_scl), .our_ack_i(our_ack), .our_bit_i(our_bit));
  burn_property burn (
      .clk_i, .given_i(1'b1), .dvdd_ok_i(dvdd_ok), .avdd_burn_i(avdd_burn),
      .command_i(taken && !data[0]), .vpp_i(1'b0), .phase_i(phase), .stored_i(stored));
  mtp_property #(.BITS(12), .DELAY(0)) mtp (
      .clk_i, .place_i(1'b0), .contents_i({burns, code}), .stored_i(stored),
      .back_door_i(back_door));

  (* probe = "core.controller.timer.done_o" *)  wire        tick;
  (* probe = "core.controller.timer.run_i" *)   wire        run;
  (* probe = "core.controller.timer.count_q" *) wire [23:0] count;
  (* probe = "core.controller.timer.last_i" *)  wire [23:0] last;

  busy_property busy (
      .clk_i, .given_i(1'b1), .phase_i(phase), .progress_i(13'd0), .cap_i(9'd0), .tick_i(tick),
      .stored_i(1'b0), .count_i({4'd0, count}), .last_i({4'd0, last}),
      .lawful_skips_i(lawful_skips));

  quiet_property #(.BITS(24)) rest (
      .clk_i, .inputs_stay_i(inputs_stay), .state_moves_i, .stored_i(stored), .quiet_i(quiet),
      .outputs_i({pull, phase, addressed, dacs, outputs_on, code, burns}), .skip_i(skip),
      .quiet_edge_o(quiet_edge));
  skip_property #(.BITS(24)) timer (
      .clk_i, .quiet_edge_i(quiet_edge), .inputs_stay_i(inputs_stay), .skip_i(skip), .run_i(run),
      .count_i(count));

  reg [4:0] used = 0;

  always @(posedge clk_i) used <= back_door ? new_burns[4:0] : used + stored;

  wire slots_fails = stored && used == SLOTS || burns != used;
  wire slots_trigger = used == SLOTS && our_ack && !data[0] && !pull && phase == `READY;
endmodule
