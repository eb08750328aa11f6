`default_nettype none

// The seven plain chips behind one set of pins. Bit n of clocks_i clocks part n, and part_i chooses
// whose outputs are seen.
module seven_chips (
    input  wire [  6:0] clocks_i,
    input  wire [  2:0] part_i,
    input  wire         rst_ni,
    input  wire         scl_i,
    input  wire         sda_i,
    input  wire         a0_i,
    input  wire         ce_i,
    input  wire [  3:0] ctl_i,       // low, high, ramp and VPP, from bit 0 up
    input  wire [  2:0] supplies_i,  // DVDD, AVDD on and AVDD for a burn, likewise
    output wire         sda_pull_o,
    output wire         outputs_on_o,
    output wire [  9:0] vcom_o,
    output wire [159:0] gamma_o
);
  wire [  6:0] pulls, on;
  wire [  9:0] vcom[0:6];
  wire [159:0] gamma[0:6];

  assign {sda_pull_o, outputs_on_o} = {pulls[part_i], on[part_i]};
  assign {vcom_o, gamma_o} = {vcom[part_i], gamma[part_i]};

  `define PINS(n) .clk_i(clocks_i[n]), .rst_ni(rst_ni), .scl_i(scl_i), .sda_i(sda_i), \
      .dvdd_ok_i(supplies_i[0]), .avdd_on_i(supplies_i[1]), .avdd_burn_i(supplies_i[2]), \
      .sda_pull_o(pulls[n]), .outputs_on_o(on[n])
  `define CTL .ce_i(ce_i), .ctl_low_i(ctl_i[0]), .ctl_high_i(ctl_i[1]), .ctl_ramp_i(ctl_i[2]), \
      .ctl_vpp_i(ctl_i[3])

  max9660 max9660 (`PINS(0), .vcom_o(vcom[0][6:0]));
  max9665 max9665 (`PINS(1), `CTL, .vcom_o(vcom[1]), .gamma_o(gamma[1][59:0]));
  max9666 max9666 (`PINS(2), `CTL, .vcom_o(vcom[2]), .gamma_o(gamma[2][79:0]));
  max9667 max9667 (`PINS(3), `CTL, .vcom_o(vcom[3]), .gamma_o(gamma[3][99:0]));
  max9672 max9672 (`PINS(4), .a0_i(a0_i), .vcom_o(vcom[4]), .gamma_o(gamma[4][119:0]));
  max9673 max9673 (`PINS(5), .a0_i(a0_i), .vcom_o(vcom[5]), .gamma_o(gamma[5][139:0]));
  max9674 max9674 (`PINS(6), .a0_i(a0_i), .vcom_o(vcom[6]), .gamma_o(gamma[6][159:0]));

  assign vcom[0][9:7] = 0;
  assign gamma[0] = 0;
  assign gamma[1][159:60] = 0;
  assign gamma[2][159:80] = 0;
  assign gamma[3][159:100] = 0;
  assign gamma[4][159:120] = 0;
  assign gamma[5][159:140] = 0;
endmodule

`default_nettype wire
