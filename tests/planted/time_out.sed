# The chip drops out of a message once SCL has been low for 35 ms, as one for SMBus would.
/^module max96xx_i2c_target/,/^endmodule/ {
  /^endmodule/ i \
  reg [18:0] planted_q = 0; \
  always @(posedge clk_i) begin \
    if (scl_i) planted_q <= 0; \
    else if (planted_q < 420_000) planted_q <= planted_q + 1'b1; \
    else mode_q <= IDLE; \
  end
}
