`default_nettype none
`include "phases.vh"

// Drives a core's inputs: as the prover likes, or as the story goes if scripted_i is set. The
// assumptions of the proofs are made here, by construction, so they bind the story too.
module surroundings #(
    parameter       STORY = 0,
    parameter [4:0] WATCHED_WORD = 0  // by the back door, in the story
) (
    input  wire        clk_i,
    input  wire        scripted_i,
    input  wire [99:0] free_i,
    input  wire        pull_i,
    input  wire [ 1:0] phase_i,
    input  wire [27:0] quiet_i,

    output wire        scl_o, sda_o, dvdd_ok_o, avdd_on_o, avdd_burn_o, hot_o, cool_o,
    output wire        ce_o, ctl_low_o, ctl_high_o, ctl_ramp_o, ctl_vpp_o,
    output wire [ 1:0] variant_o,
    output wire        typical_o, a0_o, undefined_o,
    output wire        nvm_write_o,
    output wire [ 4:0] nvm_word_o,
    output wire [ 9:0] nvm_code_o,
    output wire [15:0] nvm_burns_o,
    output wire        absent_o, slow_burn_o, worn_out_o, wears_out_o,
    output wire        refuse_o, stick_sda_o, clear_faults_o,
    output wire [15:0] refuse_byte_o,
    output wire        inputs_stay_o,      // all those above are as they were at the last edge
    output wire [27:0] skip_o,
    output reg         lawful_skips_o = 1  // so far, each was less than quiet_i
);
  wire        scl, sda, dvdd, avdd, ce, high, vpp;
  wire [27:0] skip;

  scripted_host #(.STORY(STORY)) host (
      .clk_i, .quiet_i, .scl_o(scl), .sda_o(sda), .pins_o({vpp, high, ce, avdd, dvdd}),
      .skip_o(skip));

  wire [2:0] choice;
  wire       dvdd_ok, ctl_high, write;

  assign {scl_o, sda_o, dvdd_ok, avdd_on_o, avdd_burn_o, hot_o, cool_o} =
      scripted_i ? {scl, sda && !pull_i, dvdd, avdd, avdd, 2'b01} : free_i[6:0];
  assign {ce_o, ctl_low_o, ctl_high, ctl_ramp_o, ctl_vpp_o} =
      scripted_i ? {ce, 1'b0, high, vpp, vpp} : free_i[11:7];
  assign {choice, a0_o, undefined_o} = scripted_i ? 5'd0 : free_i[16:12];
  // The story's chip has been burned 29 times.
  assign {write, nvm_word_o, nvm_code_o, nvm_burns_o} =
      scripted_i ? {!dvdd, WATCHED_WORD, 9'h100, dvdd, 16'd29} : free_i[48:17];
  assign skip_o = scripted_i ? skip : free_i[76:49];

  // A reset lasts at least three clocks, and CTL is high whenever it ramps.
  wire [2:0] resets;

  history #(2) reset_history (clk_i, !dvdd_ok, resets);

  assign dvdd_ok_o  = resets == 0;
  assign ctl_high_o = ctl_high || ctl_ramp_o;

  // The variant and the corner change, and the back door writes, only in reset.
  wire       in_reset = phase_i == `RESET;
  reg  [2:0] chosen = 0;
  wire [2:0] in_force = in_reset ? choice : chosen;

  assign {variant_o, typical_o} = {in_force[2], in_force[1] && !in_force[2], in_force[0]};
  assign nvm_write_o = write && in_reset;

  // A check that holds with the faults on frees this net.
  wire        faulty = 0;
  wire [22:0] faults = faulty ? free_i[99:77] : 23'd0;

  assign {absent_o, slow_burn_o, worn_out_o, wears_out_o, refuse_o, stick_sda_o, clear_faults_o,
          refuse_byte_o} = faults;

  wire [71:0] inputs = {scl_o, sda_o, dvdd_ok_o, avdd_on_o, avdd_burn_o, hot_o, cool_o, ce_o,
                        ctl_low_o, ctl_high_o, ctl_ramp_o, ctl_vpp_o, variant_o, typical_o, a0_o,
                        undefined_o, nvm_write_o, nvm_word_o, nvm_code_o, nvm_burns_o, faults};
  reg  [72:0] last_edge = 0;

  assign inputs_stay_o = last_edge == {1'b1, inputs};

  always @(posedge clk_i) begin
    last_edge <= {1'b1, inputs};
    chosen <= {variant_o, typical_o};
    if (skip_o != 0 && skip_o >= quiet_i) lawful_skips_o <= 0;
  end
endmodule
