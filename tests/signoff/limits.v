`default_nettype none
`include "phases.vh"

// What proofs.py may assume of a core's inputs, and what it must show of a mutant's timing. Each
// module's broken_o is high in a clock that is beyond its limits. The clock is 12 MHz.

// What docs/cores.md asks of a core's user. A port that the core lacks is 0.
module port_limits (
    input  wire        clk_i,
    input  wire        dvdd_ok_i,
    input  wire        ctl_high_i,
    input  wire        ctl_ramp_i,
    input  wire        ctl_vpp_i,
    input  wire [ 1:0] variant_i,
    input  wire        typical_i,
    input  wire        nvm_write_i,
    input  wire        refuse_i,
    input  wire [15:0] refuse_byte_i,
    input  wire [ 1:0] phase_o,
    output wire        broken_o
);
  localparam MICROSECOND = 12;

  reg [MICROSECOND-1:0] was_low = 0;
  reg [            2:0] chosen = 0;

  always @(posedge clk_i) begin
    was_low <= dvdd_ok_i ? 0 : {was_low, 1'b1};
    chosen  <= {variant_i, typical_i};
  end

  wire short_reset = dvdd_ok_i && was_low[0] && !was_low[MICROSECOND-1];
  wire needs_reset = nvm_write_i || {variant_i, typical_i} != chosen;
  wire impossible_ctl = ctl_vpp_i && !ctl_ramp_i || ctl_ramp_i && !ctl_high_i;

  assign broken_o = short_reset || needs_reset && phase_o != `RESET || impossible_ctl ||
                    variant_i == 3 || refuse_i && refuse_byte_i == 0;
endmodule

// A timer may end up to 2 us early, and never late. At the pins, an end comes later than at the
// timer by the clocks that lead to its start and from its end to what shows, less those that the
// host's next move needs to come in.
module timer_limits (
    input  wire        clk_i,
    input  wire        run_i,    // the sound core's
    input  wire [27:0] last_i,   // likewise
    input  wire        done_o,   // the mutant's
    input  wire [27:0] count_q,  // likewise; it serves as the clock, once it is seen to count
    input  wire [27:0] highest,  // that it can hold
    output wire        broken_o
);
  localparam TWO_MICROSECONDS = 24;
  // A MAX9674's burn starts 6 clocks after SCL rises, and the last of the three words that are due
  // at 500 ms is stored 6 clocks after the tick.
  localparam MOST_DELAY = 12;
  // An input takes at least 1 clock to start a timer, and at most 3 to meet its end.
  localparam LEAST_DELAY = -2;
  localparam LEAST_AHEAD = MOST_DELAY, MOST_AHEAD = TWO_MICROSECONDS + LEAST_DELAY;

  // A run may start with any count in that range and end exactly. Or it may start with the usual
  // one and end anywhere in the range, but only its last period, so that errors cannot add up.
  localparam USUAL = 18;

  reg        ran = 0, was_unusual = 0, was_inexact = 0;
  reg [27:0] expected = 0;

  wire               unusual = ran ? was_unusual : count_q != USUAL;
  wire signed [29:0] early = last_i - count_q;  // were the period to end now

  always @(posedge clk_i) begin
    {ran, was_unusual, was_inexact} <= {run_i, unusual, done_o && early != 0};
    expected <= done_o ? 28'd0 : count_q + 1'b1 & highest;
  end

  wire miscounts = ran ? count_q != expected : count_q < LEAST_AHEAD || count_q > MOST_AHEAD;
  wire is_last_chance = early == (unusual ? 0 : LEAST_AHEAD - USUAL);
  wire may_end = unusual ? early == 0 : early >= LEAST_AHEAD - USUAL && early <= MOST_AHEAD - USUAL;
  wire out_of_reach = last_i < MOST_AHEAD || last_i > highest - (USUAL - LEAST_AHEAD);

  assign broken_o = !run_i ? done_o :
                    miscounts || was_inexact || out_of_reach || (done_o ? !may_end : is_last_chance);
endmodule

// SDA moves 300 to 900 ns after SCL falls (BUS-4). fall_o is 2 to 3 clocks after the pin, and SDA
// moves as the clock of drive_o ends, so that may be 1 to 6 clocks after fall_o: 333 to 833 ns.
module drive_limits (
    input  wire clk_i,
    input  wire rise_o,   // the sound core's
    input  wire fall_o,   // likewise
    input  wire drive_o,  // the mutant's
    output wire broken_o
);
  localparam LATEST = 6;

  reg [LATEST:1] owed = 0;  // bit n: SCL fell n clocks ago, and SDA has not been moved

  always @(posedge clk_i) owed <= fall_o ? 1 : drive_o || rise_o ? 0 : owed << 1;

  assign broken_o = drive_o ? owed == 0 : owed[LATEST];
endmodule
