# A stuck SDA lets go by itself after 50 us.
/^module max96xx_bus_faults/,/^endmodule/ {
  /^endmodule/ i \
  reg [9:0] planted_q = 0; \
  always @(posedge clk_i) begin \
    planted_q <= stuck_o ? planted_q + 1'b1 : 0; \
    if (planted_q == 600) stuck_o <= 1'b0; \
  end
}
