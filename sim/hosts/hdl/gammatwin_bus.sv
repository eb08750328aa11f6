// Puts twins of the chips on a testbench's I2C wires, in the simulation's own time. For Verilator
// and Icarus, with the arguments that `gammatwin hdl` prints; docs/hdl.md has the rest.
//
//   wire scl, sda;
//   gammatwin_bus #(.CHIPS("max9674")) bus (.scl(scl), .sda(sda));
//
//   bus.play("power cycle");       // scenario lines, which take their time
//   bus.out_code("vcom")           // the code on a pin, or -1 while it is off
//   bus.out_volts("gma3")
//
// CHIPS and OPTIONS hold the words of gammatwin_create, with spaces between them. Under
// `gammatwin run` or `stress` the chips and options are the run's, and both may be left out.

// verilator lint_save
// verilator lint_off DECLFILENAME
// verilator lint_off BLKSEQ
// verilator lint_off ZERODLY

`ifdef VERILATOR
`define GAMMATWIN_CALL(name) gammatwin_hdl_``name
`define GAMMATWIN_TEXT string
`else
`define GAMMATWIN_CALL(name) $gammatwin_hdl_``name
`define GAMMATWIN_TEXT
`endif

// Open-drain pins, with the board's pull-up resistors.
module gammatwin_bus #(
    parameter `GAMMATWIN_TEXT CHIPS   = "",
    parameter `GAMMATWIN_TEXT OPTIONS = ""
) (
    inout wire scl,
    inout wire sda
);
  timeunit 1ns;
  timeprecision 1ns;

  wire sda_pull;
  pullup (scl);
  pullup (sda);
  assign sda = sda_pull ? 1'b0 : 1'bz;

  gammatwin_bus_split #(
      .CHIPS(CHIPS),
      .OPTIONS(OPTIONS),
      .PULL_IS_ON_SDA(1'b1)
  ) chips (
      .scl_i(scl),
      .sda_i(sda),
      .sda_pull_o(sda_pull)
  );

  task automatic play(input string lines);
    chips.play(lines);
  endtask

  function automatic int out_code(input string name);
    return chips.out_code(name);
  endfunction

  function automatic real out_volts(input string name);
    return chips.out_volts(name);
  endfunction
endmodule

// The same with no tristates. sda_i may be the whole wire, or only the controller's side of it.
module gammatwin_bus_split #(
    parameter `GAMMATWIN_TEXT CHIPS   = "",
    parameter `GAMMATWIN_TEXT OPTIONS = "",
    // sda_pull_o drives the very net of sda_i, so that contention shows on it.
    parameter bit PULL_IS_ON_SDA = 1'b0
) (
    input  wire scl_i,
    input  wire sda_i,
    output wire sda_pull_o
);
  timeunit 1ns;
  timeprecision 1ns;

`ifdef VERILATOR
  // Once inlined, the delays below would take the testbench's time unit in some versions.
  /* verilator no_inline_module */

  // bridge.hpp describes these.
  import "DPI-C" function int gammatwin_hdl_open(string path, string chips, string options);
  import "DPI-C" function int gammatwin_hdl_sense(int bus, longint now, int scl, int sda);
  import "DPI-C" function int gammatwin_hdl_advance(int bus, longint now);
  import "DPI-C" function int gammatwin_hdl_pulls_sda(int bus);
  import "DPI-C" function int gammatwin_hdl_begin_play(int bus, longint now, string lines);
  import "DPI-C" function int gammatwin_hdl_continue_play(int bus, longint now);
  import "DPI-C" function int gammatwin_hdl_out_code(int bus, longint now, string name);
  import "DPI-C" function int gammatwin_hdl_out_microvolts(int bus, longint now, string name);
  import "DPI-C" function int gammatwin_hdl_close(int bus, longint now);

  localparam logic CLASH = 1'b1;  // what a 1 driven against a 0 gives, with no X
`else
  localparam logic CLASH = 1'bx;
`endif

  localparam bit [1:0] LOW = 0, RELEASED = 1, HIGH = 2, UNKNOWN = 3;  // as gammatwin_level
  localparam longint QUICKEST_ANSWER = 300;  // no chip moves SDA sooner after an edge

  int bus = `GAMMATWIN_CALL(open)($sformatf("%m"), CHIPS, OPTIONS);
  int unused_result;
  final unused_result = `GAMMATWIN_CALL(close)(bus, $time);

  bit pull = 1'b0;
  assign sda_pull_o = pull;
  wire clash = PULL_IS_ON_SDA && pull && sda_i === CLASH;
  wire [1:0] scl_level = scl_i === 1'b0 ? LOW : scl_i === 1'b1 ? RELEASED : UNKNOWN;
  wire [1:0] sda_level = clash ? HIGH : sda_i === 1'b0 ? LOW : sda_i === 1'b1 ? RELEASED : UNKNOWN;

  task sense;
    unused_result = `GAMMATWIN_CALL(sense)(bus, $time, int'(scl_level), int'(sda_level));
  endtask

  // One process wakes another through a nonblocking assignment. Verilator can miss a change that
  // comes in the very step in which a process begins to wait.
  int stirs, plays_begun, plays_begun_q, plays_ended, plays_ended_q;
  always @(scl_level, sda_level, plays_begun, plays_ended) begin
    sense;
    stirs <= stirs + 1;
    plays_begun_q <= plays_begun;
    plays_ended_q <= plays_ended;
  end

  // Shows the chips' answers. It never sleeps past one that a new edge could bring.
  longint delay = QUICKEST_ANSWER;
  initial begin
    sense;
    forever begin
      #(delay);
      delay = longint'(`GAMMATWIN_CALL(advance)(bus, $time));
      pull = `GAMMATWIN_CALL(pulls_sda)(bus) != 0;
      if (delay == 0) @(stirs);
      if (delay == 0 || delay > QUICKEST_ANSWER) delay = QUICKEST_ANSWER;
    end
  end

  // Passes the time of the lines. In a task, the delay might take the caller's time unit.
  longint play_delay;
  initial forever begin
    wait (plays_begun_q != plays_ended);
    play_delay = longint'(`GAMMATWIN_CALL(continue_play)(bus, $time));
    pull = `GAMMATWIN_CALL(pulls_sda)(bus) != 0;
    if (play_delay != 0) #(play_delay);
    else plays_ended++;
  end

  // Calls from several processes take turns.
  task automatic play(input string lines);
    int turn;
    while (plays_begun != plays_ended_q) @(plays_ended_q);
    unused_result = `GAMMATWIN_CALL(begin_play)(bus, $time, lines);
    plays_begun++;
    turn = plays_begun;
    while (plays_ended_q < turn) @(plays_ended_q);
  endtask

  function automatic int out_code(input string name);
    return `GAMMATWIN_CALL(out_code)(bus, $time, name);
  endfunction

  function automatic real out_volts(input string name);
    return `GAMMATWIN_CALL(out_microvolts)(bus, $time, name) / 1.0e6;
  endfunction
endmodule

`undef GAMMATWIN_CALL
`undef GAMMATWIN_TEXT
// verilator lint_restore
