// A controller written as tasks, which does what +case=NAME says. A file before this one sets the
// timescale, and defines NS as the number of its units in a nanosecond. -DSPLIT uses no tristates.
`default_nettype none
// verilator lint_off ZERODLY

module probe;
  reg scl_pull = 1'b0, sda_pull = 1'b0, sda_push = 1'b0;
  wire sda;
`ifdef SPLIT
  wire chips_pull;
  assign sda = !sda_pull && !chips_pull;
  gammatwin_bus_split #(.CHIPS("max9674"), .OPTIONS("engine=model strict")) bus (
      .scl_i(!scl_pull), .sda_i(!sda_pull), .sda_pull_o(chips_pull));
`else
  wire scl;
  assign scl = scl_pull ? 1'b0 : 1'bz;
  assign sda = sda_pull ? 1'b0 : 1'bz;
  assign sda = sda_push ? 1'b1 : 1'bz;
  gammatwin_bus #(.CHIPS("max9674"), .OPTIONS("engine=model strict")) bus (.scl(scl), .sda(sda));
`endif

  task automatic pass(input longint nanoseconds);
    #(nanoseconds * `NS);
  endtask

  function automatic longint now_ns();
    return longint'($realtime / `NS);
  endfunction

  reg seen;
  longint scl_fell;
  task automatic clock(input reg level);
    scl_pull = 1'b1;
    scl_fell = now_ns();
    pass(200);
    sda_pull = !level;
    pass(1300);
    scl_pull = 1'b0;
    pass(1000);
    seen = sda;
  endtask

  task automatic condition(input reg level);
    sda_pull = !level;
    pass(1500);
  endtask

  task automatic send(input reg [7:0] data);
    for (int i = 7; i >= 0; i--) clock(data[i]);
    clock(1'b1);
  endtask

  reg acknowledged;
  task automatic write(input int count, input reg [23:0] data);
    condition(1'b0);
    send(8'he8);
    acknowledged = !seen;
    for (int i = count - 1; i >= 0; i--) send(data[8*i+:8]);
    clock(1'b0);
    condition(1'b1);
  endtask

  reg [8*16-1:0] name = 0;
  int polls = 0;
  initial begin
    if (!$value$plusargs("case=%s", name)) $fatal(1, "+case is missing");
    pass(2000);
    if (name == "edges") begin
      for (int i = 0; i < 5; i++) pass(1_000_000_000);
      write(0, 0);
      $display("acknowledged %0d", acknowledged);
    end
    if (name == "burn") begin
      write(3, 24'h1241f0);
      do begin
        write(0, 0);
        polls++;
      end while (!acknowledged);
      $display("%0d polls", polls);
      scl_fell = now_ns();
      bus.play("power cycle\nwait 3s\nexpect burns vcom 1");
      $display("played for %0d ns", now_ns() - scl_fell);
      $display("vcom %0d, %.3f V", bus.out_code("vcom"), bus.out_volts("vcom"));
    end
    if (name == "long-burn") begin  // for timing the bridge
      bus.play("start\nbyte 0xe8\nbyte 0\nrepeat 30\nbyte 1\nend\nbyte 0x41\nbyte 1\nstop");
      do write(0, 0); while (!acknowledged);
    end
    if (name == "beside") write(3, 24'h1281f0);
    if (name == "transfer") begin
      write(3, 24'h1281f0);
      bus.play("w1@0x74 0x12 r2 => 0x01 0xf0");
      write(0, 0);
    end
    if (name == "cut-short") begin
      condition(1'b0);
      send(8'he8);
    end
    if (name == "half-word") write(2, 24'h1281);
    if (name == "bad-line") bus.play("power cylce");
    if (name == "contention") begin
      condition(1'b0);
      for (int i = 7; i >= 0; i--) clock(1'(8'he8 >> i));
      {scl_pull, sda_pull, sda_push} = 3'b101;
      pass(1500);
    end
`ifndef VERILATOR
    if (name == "unknown") begin
      write(0, 0);
      sda_pull = 1'bx;
      pass(10);
      sda_pull = 1'b0;
    end
    if (name == "glitch") begin
      {scl_pull, sda_pull} = 2'bx1;
      #0 #0 {scl_pull, sda_pull} = 2'b00;
      pass(100);
      write(0, 0);
    end
`endif
  end

  initial begin
    pass(1000);
    if (name == "beside") bus.play("wait 1ms\nexpect out vcom 0x1f0");
  end

  initial begin
    pass(1000);
    if (name == "beside") bus.play("temp 30C\nwait 1us");
    if (name == "beside") $display("second play ended at %0d ns", now_ns());
  end

  always @(negedge sda) begin
    if (name == "edges" && !sda_pull) $display("SDA fell %0d ns after SCL", now_ns() - scl_fell);
  end
endmodule
