`default_nettype none

// Resets the seven chips for one clock if +reset is given, and lets them load if +loaded is. Then
// it writes the value of every net and register to state.vcd.
module unknown_start_bench;
  reg clk = 1'b0, rst_n = 1'b1;

  seven_chips chips (
      .clocks_i({7{clk}}), .part_i(3'd0), .rst_ni(rst_n), .scl_i(1'b1), .sda_i(1'b1), .a0_i(1'b0),
      .ce_i(1'b1), .ctl_i(4'd0), .supplies_i(3'b111), .sda_pull_o(), .outputs_on_o(), .vcom_o(),
      .gamma_o());

  task clock(input integer edges);
    repeat (edges) begin
      #1 clk = 1'b1;
      #1 clk = 1'b0;
    end
  endtask

  initial begin
    rst_n = !$test$plusargs("reset");
    clock(1);
    rst_n = 1'b1;
    clock($test$plusargs("loaded") ? 12 * 500 : 1);
    $dumpfile("state.vcd");
    $dumpvars(0, chips);
    #1 $finish(0);
  end
endmodule

`default_nettype wire
