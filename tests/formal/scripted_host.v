`default_nettype none

// Plays one story (story.vh), 16 clocks to a bit. It leads to triggers and failures that lie
// thousands of clocks deep, where a search would take too long.
module scripted_host #(
    parameter STORY = 0
) (
    input  wire        clk_i,
    input  wire [27:0] quiet_i,
    output wire        scl_o,
    output wire        sda_o,
    output reg  [ 4:0] pins_o = 0,
    output wire [27:0] skip_o
);
  localparam [3:0] CONDITION = 4'h1, BYTE = 4'h2, PINS = 4'h3;
  localparam STEPS = $bits(STORY) / 12;

  reg [5:0] step = 0;
  reg [3:0] bits = 0;
  reg [3:0] clocks = 0;
  reg [3:0] kind;
  reg [7:0] data;
  integer   n;

  always @* begin
    {kind, data} = 0;
    for (n = 0; n < STEPS; n = n + 1) if (step == n) {kind, data} = STORY[12*(STEPS-1-n)+:12];
  end

  wire [8:0] to_send = {data, 1'b1} << bits;
  wire       waiting = kind == PINS && &clocks && !(&quiet_i);
  wire       step_ends = &clocks && !waiting && kind != 0 && (kind != BYTE || bits == 8);

  assign scl_o  = kind != CONDITION && kind != BYTE || clocks >= 7;
  assign sda_o  = kind == BYTE ? to_send[8] : kind != CONDITION || (clocks < 9 ? data[1] : data[0]);
  assign skip_o = waiting && quiet_i != 0 ? quiet_i - 1'b1 : 28'd0;

  always @(posedge clk_i) begin
    if (!waiting) clocks <= clocks + 1'b1;
    if (step_ends) {step, bits} <= {step + 1'b1, 4'd0};
    else if (&clocks && !waiting) bits <= bits + 1'b1;
    if (kind == PINS) pins_o <= data[4:0];
  end
endmodule
