`default_nettype none

// Turns the two lines into strobes of one clock each. Reset takes both lines to be low, so that a
// chip which starts with SDA low sees no START.
//
//   SCL  ‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾\_____________/‾‾‾‾‾‾‾‾‾\______
//   SDA  ‾‾‾\_______________________________/‾‾‾‾‾‾‾‾‾‾‾‾
//           |-hold-|start |fall  |drive |rise |   ^ fell within the hold: data
module max96xx_bus_monitor #(
    parameter CLK_HZ = 12_000_000
) (
    input  wire clk_i,
    input  wire reset_i,
    input  wire scl_i,
    input  wire sda_i,
    output wire sda_o,     // filtered
    output wire rise_o,
    output wire fall_o,
    output reg  drive_o,   // SCL has been low for long enough to move SDA
    output reg  start_o,
    output reg  stop_o,
    output reg  settled_o
);
  // A slower clock cannot resolve the bus's times, and a faster one overflows the timers' ports.
  // Verilog-2005 has no $error, so the message is the name of a module that does not exist.
  generate
    if (CLK_HZ < 12_000_000 || CLK_HZ > 100_000_000) begin : bad_clock
      CLK_HZ_must_be_from_12_MHz_to_100_MHz error ();
    end
  endgenerate

  // One more than a spike of 50 ns can cover.
  localparam SAMPLES = CLK_HZ / 20_000_000 + 2;
  // Clocks in 300 ns, rounded up.
  localparam HOLD = (CLK_HZ / 1000 * 3 + 9_999) / 10_000;
  // The filter and the strobe use up part of the 300 ns that SDA must wait (BUS-4).
  localparam FILTER_CLOCKS = SAMPLES + 1, STROBE_CLOCKS = 1;
  localparam DRIVE = HOLD - FILTER_CLOCKS - STROBE_CLOCKS;
  localparam BITS = $clog2(HOLD + 1);

  wire scl, scl_flips, scl_settled, sda_flips, sda_settled;

  max96xx_spike_filter #(.SAMPLES(SAMPLES)) scl_filter (
      .clk_i(clk_i), .reset_i(reset_i), .line_i(scl_i), .level_o(scl), .flips_o(scl_flips),
      .settled_o(scl_settled));
  max96xx_spike_filter #(.SAMPLES(SAMPLES)) sda_filter (
      .clk_i(clk_i), .reset_i(reset_i), .line_i(sda_i), .level_o(sda_o), .flips_o(sda_flips),
      .settled_o(sda_settled));

  // A host may move SDA while SCL is still falling, so an SDA edge counts as START or STOP only if
  // SCL is still high after the hold (BUS-3). While SCL is low, the same counter delays the drive.
  reg [BITS-1:0] delay_q;  // clocks until the strobe; 0 if none is coming

  always @(posedge clk_i) begin
    {drive_o, start_o, stop_o} <= 0;
    if (reset_i) delay_q <= 0;
    else if (scl_flips) begin
      delay_q <= scl ? DRIVE[BITS-1:0] : 0;
      drive_o <= scl && DRIVE == 0;
    end else if (scl && sda_flips) delay_q <= HOLD[BITS-1:0];
    else if (delay_q != 0) begin
      delay_q <= delay_q - 1'b1;
      drive_o <= delay_q == 1 && !scl;
      start_o <= delay_q == 1 && scl && !sda_o;
      stop_o  <= delay_q == 1 && scl && sda_o;
    end
  end

  assign rise_o = scl_flips && !scl;
  assign fall_o = scl_flips && scl;

  always @* begin
    settled_o = 1'b0;
    if (scl_settled && sda_settled) settled_o = delay_q == 0 && !(drive_o || start_o || stop_o);
  end
endmodule

`default_nettype wire
