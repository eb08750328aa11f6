// The loader and a MAX9674 on two wires. -DFAULTY puts the loader's faulty twin in its place.
`timescale 1ns / 1ps

module tb;
  reg clk = 1'b0;
  reg rst = 1'b1;
  initial forever #1250 clk = !clk;
  initial #10_000 rst = 1'b0;

  wire scl, sda, scl_pull, sda_pull, done, error;
  assign scl = scl_pull ? 1'b0 : 1'bz;
  assign sda = sda_pull ? 1'b0 : 1'bz;

  gammatwin_bus #(.CHIPS("max9674")) bus (.scl(scl), .sda(sda));

`ifdef FAULTY
  localparam VERIFY = 0;
`else
  localparam VERIFY = 1;
`endif

  gamma_loader #(.CLK_HZ(400_000), .VERIFY(VERIFY)) loader (
      .clk_i(clk), .rst_i(rst),
      .scl_pull_o(scl_pull), .sda_pull_o(sda_pull), .sda_i(sda),
      .done_o(done), .error_o(error)
  );

  // The status says what the loader says. Whether that is true is for gammatwin to judge.
  initial begin
    wait (!rst && (done || error));
    if (error) $fatal(1, "the loader gave up");
    bus.play("power cycle");
    $display("GMA1 comes up at %.3f V", bus.out_volts("gma1"));
    $finish;
  end
endmodule
