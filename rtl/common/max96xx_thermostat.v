`default_nettype none

// Thermal shutdown, with its hysteresis (PWR-7).
module max96xx_thermostat (
    input  wire clk_i,
    input  wire awake_i,
    input  wire powered_i,
    input  wire hot_i,
    input  wire cool_i,
    output reg  shutdown_o
);
  always @(posedge clk_i) if (awake_i) begin
    if (!powered_i) shutdown_o <= 1'b0;
    else if (hot_i) shutdown_o <= 1'b1;
    else if (cool_i) shutdown_o <= 1'b0;
  end
endmodule

`default_nettype wire
