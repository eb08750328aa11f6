`default_nettype none

// Strobes done_o once a period for as long as run_i is high. A timer may be 2 us early and never
// late, so the first period is shortened to make every period end about 1 us early at the pins.
//
// This is the only counter that a simulator may move on by skip_i. Nothing else may read count_q.
module max96xx_timer #(
    parameter CLK_HZ = 12_000_000,
    parameter BITS   = 15
) (
    input  wire            clk_i,
    input  wire            awake_i,
    input  wire            run_i,     // low resets it
    input  wire [BITS-1:0] last_i,    // the period in clocks, less one
    output wire            done_o,
    output wire            active_o,  // it needs awake_i
    input  wire [    27:0] skip_i,
    output wire [    27:0] quiet_o
);
  // The usual clocks between the pins and the timer.
  localparam FILTER = 3;  // a spike filter or synchroniser takes in the cause
  localparam DECODE = 1;  // it becomes a strobe
  localparam START = 1;   // the strobe sets the state that raises run_i
  localparam RESULT = 1;  // done_o sets the state that shows
  localparam MICROSECOND = CLK_HZ / 1_000_000;
  localparam HEAD_START = MICROSECOND + FILTER + DECODE + START + RESULT;
  localparam [27:0] ENDLESS = {28{1'b1}};

  reg  [ BITS-1:0] count_q;
  reg              ran_q;
  wire [ BITS-1:0] left = last_i - count_q;
  // While the timer runs, a skip is shorter than its period.
  wire [27-BITS:0] unused_skip = skip_i[27:BITS];

  assign done_o   = run_i && count_q == last_i;
  assign active_o = run_i || ran_q;
  assign quiet_o  = run_i != ran_q ? 28'd0 : run_i ? {{(28 - BITS) {1'b0}}, left} : ENDLESS;

  // A skip_i of all ones is minus one, and holds the count still.
  always @(posedge clk_i) if (awake_i) begin
    ran_q <= run_i;
    if (!run_i) count_q <= HEAD_START[BITS-1:0];
    else if (done_o) count_q <= 0;
    else count_q <= count_q + skip_i[BITS-1:0] + 1'b1;
  end

`ifndef SYNTHESIS
  // verilator coverage_off
  always @(posedge clk_i) if (awake_i) begin
    if (run_i && skip_i != 0 && skip_i != ENDLESS && skip_i >= quiet_o) begin
      $display("%m: skipped past its end; the core's quiet_o must include this timer's");
      $stop;
    end
  end
  // verilator coverage_on
`endif
endmodule

`default_nettype wire
