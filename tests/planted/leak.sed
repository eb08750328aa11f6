# The first register loses its code two seconds after reset.
/^module max96xx_register_bank/,/^endmodule/ {
  /^endmodule/ i \
  reg [24:0] planted_q = 0; \
  /* verilator lint_off MULTIDRIVEN */ \
  always @(posedge clk_i) begin \
    if (planted_q <= 24_000_000) planted_q <= planted_q + 1'b1; \
    if (planted_q == 24_000_000) codes_o[9:0] <= 0; \
  end
}
