`default_nettype none

// Thermal shutdown, with its hysteresis (PWR-7). Reset forgets it.
module max96xx_thermostat (
    input  wire clk_i,
    input  wire reset_i,
    input  wire hot_i,
    input  wire cool_i,
    output reg  shutdown_o
);
  initial shutdown_o = 1'b0;
  always @(posedge clk_i) shutdown_o <= !reset_i && (hot_i || shutdown_o && !cool_i);
endmodule

`default_nettype wire
