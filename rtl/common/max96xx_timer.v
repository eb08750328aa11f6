`default_nettype none

// Strobes done_o once a period for as long as run_i is high. The first period is short by a
// microsecond and the usual latency of the logic around it, so that at the pins every period ends
// about 1 us early: a timer may be 2 us early, and never late.
module max96xx_timer #(
    parameter CLK_HZ = 12_000_000,
    parameter BITS   = 15
) (
    input  wire            clk_i,
    input  wire            run_i,
    input  wire [BITS-1:0] last_i,  // the period in clocks, less one
    output wire            done_o,
    input  wire [    27:0] skip_i,
    output wire [    27:0] quiet_o
);
  localparam LEAD = CLK_HZ / 1_000_000 + 6;

  reg  [ BITS-1:0] count_q;
  // While the timer runs, a skip is shorter than its period.
  wire [27-BITS:0] unused_skip = skip_i[27:BITS];

  assign done_o  = run_i && count_q == last_i;
  assign quiet_o = run_i ? {{(28 - BITS) {1'b0}}, last_i - count_q} : {28{1'b1}};

  initial count_q = 0;
  always @(posedge clk_i) begin
    if (!run_i) count_q <= LEAD[BITS-1:0];
    else if (done_o) count_q <= 0;
    else count_q <= count_q + skip_i[BITS-1:0] + 1'b1;
  end
endmodule

`default_nettype wire
