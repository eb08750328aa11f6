`default_nettype none

// The single-wire interface: pulses on CTL step VCOM, and a ramp to VPP stores it (CTL-1 to CTL-5).
module max9665_single_wire #(
    parameter CLK_HZ = 12_000_000
) (
    input  wire        clk_i,
    input  wire        awake_i,
    input  wire        powered_i,
    input  wire        typical_i,
    input  wire        ce_i,
    input  wire        avdd_burn_i,
    input  wire        idle_i,       // the chip is ready, and not addressed
    input  wire        low_i,
    input  wire        high_i,
    input  wire        ramp_i,
    input  wire        vpp_i,
    output wire        holds_bus_o,  // refuse the I2C address
    output reg         step_o,       // strobe
    output reg         up_o,         // its direction
    output reg         store_o,      // strobe
    output wire        busy_o,       // it needs awake_i, whatever the timers do
    output wire        timing_o,     // a timer needs awake_i
    input  wire [27:0] skip_i,
    output wire [27:0] quiet_o
);
  localparam [1:0] STARTING = 2'd0, WAITING = 2'd1, PULSE = 2'd2, PROGRAMMING = 2'd3;
  localparam BITS = $clog2(CLK_HZ / 1000), REST_BITS = $clog2(CLK_HZ / 100_000);
  localparam MILLISECOND = CLK_HZ / 1000 - 1, AT_VPP = CLK_HZ / 100 * 9 / 100 - 1;
  localparam WIDTH_MAX = CLK_HZ / 5000 - 1, WIDTH_TYP = CLK_HZ / 20_000 - 1;
  localparam REST = CLK_HZ / 100_000 - 1;

  // A pulse that began while the chip was not listening does not count (CTL-1): away_q keeps the
  // state at WAITING until it is over.
  reg  [1:0] state_q;
  reg        away_q;     // CTL has left mid, and not yet rested there
  reg        was_low_q;
  reg        was_mid_q;
  reg        elapsed_q;  // the pulse's shortest width has passed, or the cycle has stored
  reg        long_q;     // and CTL has been away from mid since
  reg        mixed_q;    // the pulse has touched both levels
  reg        primed_q;   // the first pulse has gone by (CTL-4)

  wire       mid = !low_i && !high_i;
  wire       listening = state_q != STARTING && ce_i && avdd_burn_i && idle_i;

  assign holds_bus_o = listening && !mid || state_q == PROGRAMMING;

  // One timer serves all states. It stops for at least a clock between any two uses.
  reg            timing;
  reg [BITS-1:0] last;

  always @* begin
    timing = 1'b0;
    last   = MILLISECOND[BITS-1:0];
    case (state_q)
      STARTING: timing = ce_i && powered_i;
      WAITING:  ;
      PULSE: begin
        timing = !elapsed_q && !ramp_i && ce_i;
        last   = typical_i ? WIDTH_TYP[BITS-1:0] : WIDTH_MAX[BITS-1:0];
      end
      PROGRAMMING: begin
        timing = was_mid_q ? ce_i && mid : ce_i && vpp_i && !elapsed_q;
        if (!was_mid_q) last = AT_VPP[BITS-1:0];
      end
    endcase
  end

  wire done, rested, timer_active, rest_active;
  wire [27:0] timer_quiet, rest_quiet;

  max96xx_timer #(.CLK_HZ(CLK_HZ), .BITS(BITS)) timer (
      .clk_i(clk_i), .awake_i(awake_i), .run_i(timing), .last_i(last), .done_o(done),
      .active_o(timer_active), .skip_i(skip_i), .quiet_o(timer_quiet));
  max96xx_timer #(.CLK_HZ(CLK_HZ), .BITS(REST_BITS)) rest_timer (
      .clk_i(clk_i), .awake_i(awake_i), .run_i(away_q && mid), .last_i(REST[REST_BITS-1:0]),
      .done_o(rested), .active_o(rest_active), .skip_i(skip_i), .quiet_o(rest_quiet));

  wire counts = state_q == PULSE && listening && rested && long_q && !mixed_q;
  wire cycle_ends = state_q == PROGRAMMING && mid && (was_low_q || done);

  reg [1:0] state_d;

  always @* begin
    state_d = state_q;
    case (state_q)
      STARTING: if (done) state_d = WAITING;
      WAITING:  if (!mid && !away_q && listening) state_d = PULSE;
      PULSE: begin
        if (!listening || rested) state_d = WAITING;
        else if (ramp_i) state_d = PROGRAMMING;
      end
      PROGRAMMING: if (cycle_ends || !avdd_burn_i) state_d = WAITING;
    endcase
    if (!powered_i || !ce_i) state_d = STARTING;
  end

  always @(posedge clk_i) if (awake_i) begin
    state_q   <= state_d;
    away_q    <= !mid || away_q && !rested && !cycle_ends;
    was_low_q <= low_i;
    was_mid_q <= mid;

    if (state_d != state_q) elapsed_q <= 1'b0;
    else if (done) elapsed_q <= 1'b1;

    if (state_q == WAITING) {up_o, long_q, mixed_q} <= {high_i, 2'b00};
    else if (!mid) {long_q, mixed_q} <= {elapsed_q, mixed_q || high_i != up_o};

    primed_q <= primed_q || counts;
    step_o   <= counts && primed_q;
    store_o  <= state_q == PROGRAMMING && done && vpp_i && avdd_burn_i;

    if (!powered_i) begin
      {away_q, was_low_q, was_mid_q, elapsed_q, long_q, mixed_q, primed_q} <= 0;
      {step_o, up_o, store_o} <= 0;
    end
  end

  assign busy_o   = state_d != state_q || step_o || store_o;
  assign timing_o = timer_active || rest_active;
  assign quiet_o  = rest_quiet < timer_quiet ? rest_quiet : timer_quiet;
endmodule

`default_nettype wire
