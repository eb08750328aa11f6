`default_nettype none

// MAX9660: a VCOM calibrator at address 0x4F, with 30 one-time slots. The slots start unused, with
// the factory code, when the FPGA is configured.
module max9660 #(
    parameter CLK_HZ = 12_000_000  // the frequency of clk_i: 12 to 100 MHz
) (
    input  wire       clk_i,
    input  wire       rst_ni,       // low at an edge of clk_i: clears everything but the MTP

    // The inputs below may be asynchronous.
    input  wire       scl_i,        // the lines as they are on the wire
    input  wire       sda_i,
    output wire       sda_pull_o,   // pull SDA low
    input  wire       dvdd_ok_i,    // DVDD >= 2.4 V. When it rises, the chip loads from its MTP
    input  wire       avdd_on_i,    // AVDD >= 7 V: the outputs work
    input  wire       avdd_burn_i,  // AVDD >= 8 V: a burn works

    output wire       outputs_on_o, // the code is loaded, and AVDD is on
    output wire [6:0] vcom_o        // the DAC's code. A higher code gives a lower VCOM
);
  /* verilator lint_off PINCONNECTEMPTY */
  max9660_core #(.CLK_HZ(CLK_HZ), .CLEAR_RESETS(1)) core (
      .clk_i(clk_i), .clear_faults_i(!rst_ni), .scl_i(scl_i), .sda_i(sda_i),
      .sda_pull_o(sda_pull_o), .dvdd_ok_i(dvdd_ok_i), .avdd_on_i(avdd_on_i),
      .avdd_burn_i(avdd_burn_i), .outputs_on_o(outputs_on_o), .dacs_o(vcom_o),
      // What only a simulator or a fixture needs.
      .undefined_i(1'b0), .phase_o(), .addressed_o(), .skip_i(28'd0), .quiet_o(), .stored_o(),
      .absent_i(1'b0), .slow_burn_i(1'b0), .worn_out_i(1'b0), .stick_sda_i(1'b0), .refuse_i(1'b0),
      .refuse_byte_i(16'd0), .nvm_code_o(), .nvm_burns_o(), .nvm_write_i(1'b0),
      .nvm_code_i(7'd0), .nvm_burns_i(5'd0));
  /* verilator lint_on PINCONNECTEMPTY */
endmodule

`default_nettype wire
