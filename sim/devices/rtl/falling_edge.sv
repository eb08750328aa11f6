// Lowers a core's clock as soon as it has risen, so that one evaluation is a whole cycle. Both edges
// still reach the logic. The build defines CORE.
module falling_edge;
  /* verilator lint_off ASSIGNIN */
  /* verilator lint_off PROCASSWIRE */
  always @(posedge `CORE.clk_i) `CORE.clk_i <= 1'b0;
endmodule

bind `CORE falling_edge falling_edge ();
