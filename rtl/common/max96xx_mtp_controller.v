`default_nettype none

// The chip's phase, and the timer for its power-up load and its burns.
//
//   RESET --DVDD--> LOADING --time--> READY <--> BURNING        and to RESET when DVDD fails
module max96xx_mtp_controller #(
    parameter CLK_HZ      = 12_000_000,
    parameter TICK_HZ     = 1000,  // how often tick_o comes during a burn
    parameter LOAD_US     = 250,   // the power-up load
    parameter LOAD_TYP_US = LOAD_US
) (
    input  wire        clk_i,
    input  wire        awake_i,
    input  wire        reset_i,
    input  wire        dvdd_ok_i,
    input  wire        avdd_burn_i,
    input  wire        typical_i,
    input  wire        slow_burn_i,

    input  wire        burn_i,       // strobe: a burn starts
    output wire        tick_o,       // strobe
    input  wire        storing_i,    // a word is being stored, and a failing supply waits for it
    input  wire        finished_i,   // strobe: the burn ends

    output reg  [ 1:0] phase_o,
    output wire        powers_up_o,  // strobe: the load starts
    output wire        loaded_o,
    output wire        ready_o,
    output wire        timing_o,     // the timer needs awake_i

    input  wire [27:0] skip_i,
    output wire [27:0] quiet_o
);
  localparam [1:0] RESET = 2'd0, LOADING = 2'd1, READY = 2'd2, BURNING = 2'd3;
  // Periods in clocks, less one.
  localparam LOAD = CLK_HZ / 1000 * LOAD_US / 1000 - 1;
  localparam LOAD_TYP = CLK_HZ / 1000 * LOAD_TYP_US / 1000 - 1;
  localparam TICK = CLK_HZ / TICK_HZ - 1, SLOW_TICK = 2 * CLK_HZ / TICK_HZ - 1;
  localparam BITS = $clog2(SLOW_TICK + 1);

  reg             slow_q;
  wire            loading = phase_o == LOADING;
  wire            burning = phase_o == BURNING;
  wire [BITS-1:0] load_last = typical_i ? LOAD_TYP[BITS-1:0] : LOAD[BITS-1:0];
  wire [BITS-1:0] tick_last = slow_q ? SLOW_TICK[BITS-1:0] : TICK[BITS-1:0];
  wire [BITS-1:0] last = loading ? load_last : tick_last;
  wire            done;

  max96xx_timer #(.CLK_HZ(CLK_HZ), .BITS(BITS)) timer (
      .clk_i(clk_i), .awake_i(awake_i), .run_i(loading || burning), .last_i(last), .done_o(done),
      .active_o(timing_o), .skip_i(skip_i), .quiet_o(quiet_o));

  assign tick_o      = done && burning;
  assign powers_up_o = phase_o == RESET && dvdd_ok_i;
  assign loaded_o    = ready_o || burning;
  assign ready_o     = phase_o == READY;

  initial phase_o = RESET;
  always @(posedge clk_i) if (awake_i) begin
    if (reset_i) {phase_o, slow_q} <= {RESET, 1'b0};
    else if (!dvdd_ok_i && !storing_i) phase_o <= RESET;
    else
      case (phase_o)
        READY:   if (burn_i) {phase_o, slow_q} <= {BURNING, slow_burn_i};
        BURNING: if (finished_i || !avdd_burn_i && !storing_i) phase_o <= READY;
        LOADING: if (done) phase_o <= READY;
        RESET:   phase_o <= LOADING;
      endcase
  end
endmodule

`default_nettype wire
