`default_nettype none

// MAX9673: 14 gamma channels and VCOM at address 0x74 or 0x75. The MTP has its factory values when
// the FPGA is configured.
module max9673 #(
    parameter CLK_HZ = 12_000_000  // the frequency of clk_i: 12 to 100 MHz
) (
    input  wire         clk_i,
    input  wire         rst_ni,       // low at an edge of clk_i: clears everything but the MTP
    input  wire         a0_i,         // the lowest bit of the address; a strap

    // The inputs below may be asynchronous.
    input  wire         scl_i,        // the lines as they are on the wire
    input  wire         sda_i,
    output wire         sda_pull_o,   // pull SDA low
    input  wire         dvdd_ok_i,    // DVDD >= 2.4 V. When it rises, the chip loads from its MTP
    input  wire         avdd_on_i,    // AVDD >= 8 V: the outputs work
    input  wire         avdd_burn_i,  // AVDD >= 15 V: a burn works

    output wire         outputs_on_o, // the codes are loaded, and AVDD is on
    output wire [  9:0] vcom_o,       // an output is REF * code / 1024
    output wire [139:0] gamma_o       // ten bits each, GMA1 lowest
);
  wire [169:0] dacs;
  wire [ 16:0] on;
  wire         unused = &{dacs[159:140], on[15:0]};

  assign {vcom_o, gamma_o} = {dacs[169:160], dacs[139:0]};
  assign outputs_on_o = on[16];

  /* verilator lint_off PINCONNECTEMPTY */
  max9672_core #(.CLK_HZ(CLK_HZ), .CLEAR_RESETS(1)) core (
      .clk_i(clk_i), .clear_faults_i(!rst_ni), .scl_i(scl_i), .sda_i(sda_i),
      .sda_pull_o(sda_pull_o), .dvdd_ok_i(dvdd_ok_i), .avdd_on_i(avdd_on_i),
      .avdd_burn_i(avdd_burn_i), .a0_i(a0_i), .variant_i(2'd1), .outputs_on_o(on), .dacs_o(dacs),
      // What only a simulator or a fixture needs.
      .undefined_i(1'b0), .phase_o(), .addressed_o(), .skip_i(28'd0), .quiet_o(), .stored_o(),
      .absent_i(1'b0), .slow_burn_i(1'b0), .worn_out_i(1'b0), .stick_sda_i(1'b0), .refuse_i(1'b0),
      .refuse_byte_i(16'd0), .nvm_code_o(), .nvm_burns_o(), .nvm_write_i(1'b0),
      .nvm_code_i(10'd0), .nvm_burns_i(16'd0), .nvm_word_i(5'd0), .wears_out_i(1'b0),
      .stored_word_o(), .stored_code_o(), .stored_burns_o(), .pointer_o(), .hot_i(1'b0),
      .cool_i(1'b1), .registers_o());
  /* verilator lint_on PINCONNECTEMPTY */
endmodule

`default_nettype wire
