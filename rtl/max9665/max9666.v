`default_nettype none

// MAX9666: 8 gamma channels and VCOM at address 0x4F, with the single-wire interface. The MTP has
// its factory values when the FPGA is configured. Its times are the datasheet's longest.
module max9666 #(
    parameter CLK_HZ = 12_000_000  // the frequency of clk_i: 12 to 100 MHz
) (
    input  wire        clk_i,
    input  wire        rst_ni,       // low at an edge of clk_i: clears everything but the MTP

    // The inputs below may be asynchronous.
    input  wire        scl_i,        // the lines as they are on the wire
    input  wire        sda_i,
    output wire        sda_pull_o,   // pull SDA low
    input  wire        ce_i,         // enables CTL. With no single-wire host, tie all five low
    input  wire        ctl_low_i,    // CTL < 0.36 DVDD
    input  wire        ctl_high_i,   // CTL > 0.66 DVDD
    input  wire        ctl_ramp_i,   // CTL > DVDD + 0.5 V
    input  wire        ctl_vpp_i,    // CTL >= 15 V
    input  wire        dvdd_ok_i,    // DVDD >= 2.4 V. When it rises, the chip loads from its MTP
    input  wire        avdd_on_i,    // AVDD >= 8 V: the outputs work
    input  wire        avdd_burn_i,  // AVDD >= 15 V: a burn works

    output wire        outputs_on_o, // the codes are loaded, and AVDD is on
    output wire [ 9:0] vcom_o,       // an output is REF * code / 1024
    output wire [79:0] gamma_o       // ten bits each, GMA0 lowest
);
  wire [129:0] dacs;
  wire [ 10:0] on;
  wire         unused = &{dacs[19:0], dacs[129:110], on[10:1]};

  assign {gamma_o, vcom_o} = dacs[109:20];
  assign outputs_on_o = on[0];

  /* verilator lint_off PINCONNECTEMPTY */
  max9665_core #(.CLK_HZ(CLK_HZ), .CLEAR_RESETS(1)) core (
      .clk_i(clk_i), .clear_faults_i(!rst_ni), .scl_i(scl_i), .sda_i(sda_i),
      .sda_pull_o(sda_pull_o), .dvdd_ok_i(dvdd_ok_i), .avdd_on_i(avdd_on_i),
      .avdd_burn_i(avdd_burn_i), .ce_i(ce_i), .ctl_low_i(ctl_low_i), .ctl_high_i(ctl_high_i),
      .ctl_ramp_i(ctl_ramp_i), .ctl_vpp_i(ctl_vpp_i), .variant_i(2'd1), .outputs_on_o(on),
      .dacs_o(dacs),
      // What only a simulator or a fixture needs.
      .undefined_i(1'b0), .phase_o(), .addressed_o(), .skip_i(28'd0), .quiet_o(), .stored_o(),
      .absent_i(1'b0), .slow_burn_i(1'b0), .worn_out_i(1'b0), .stick_sda_i(1'b0), .refuse_i(1'b0),
      .refuse_byte_i(16'd0), .nvm_code_o(), .nvm_burns_o(), .nvm_write_i(1'b0),
      .nvm_code_i(10'd0), .nvm_burns_i(16'd0), .nvm_word_i(4'd0), .wears_out_i(1'b0),
      .stored_word_o(), .stored_code_o(), .stored_burns_o(), .pointer_o(), .hot_i(1'b0),
      .cool_i(1'b1), .typical_i(1'b0));
  /* verilator lint_on PINCONNECTEMPTY */
endmodule

`default_nettype wire
