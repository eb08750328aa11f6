// `wrap` and `--device`, as a user meets them.

#include <fmt/format.h>

#include "tests/support/catch.hpp"
#include "tests/support/sandbox.hpp"

namespace gammatwin::test {
namespace {

/// Wraps `top.sv` with the manual's MAX9660 as chip.so.
Outcome wrap_around_example(const Sandbox& box, const std::string& top,
                            const std::string& flags = "") {
  box.write("top.sv", top);
  return box.run(fmt::format(
      "gammatwin wrap --top top --clock 20MHz {} top.sv $SOURCE/docs/examples/chip/my_chip.v",
      flags));
}

/// The example, with further Verilog beside it.
Outcome wrap_example_with(const Sandbox& box, const std::string& more) {
  return wrap_around_example(
      box,
      fmt::format(R"(module top (input clk, input rst_n, input scl, inout sda, output [6:0] vcom);
                            my_chip chip (clk, rst_n, scl, sda, vcom);
                            {}
                          endmodule)",
                  more));
}

Outcome play_on_device(const Sandbox& box, const std::string& lines,
                       const std::string& flags = "") {
  box.write("lines.i2c", lines);
  return box.run(fmt::format("gammatwin sim --chip max9660 --device chip.so {} lines.i2c", flags));
}

void check_refused(const Outcome& outcome, const std::string& message) {
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, has(message));
}

}  // namespace

TEST_CASE("A device takes the RTL's place in sim, run and regress") {
  const Sandbox box;
  REQUIRE(wrap_example_with(box, "").status == 0);

  const Outcome sim =
      play_on_device(box,
                     "w1@0x4f 0x60 => ack\nw1@0x4f 0x62 => nack 1\nwait 201ms\n"
                     "w1@0x4f 0x62 => ack\nwait ready\npower cycle\nr1@0x4f => 0x63\n"
                     "expect out vcom 0x31\nexpect burns vcom 7\nw2@0x4f 0x21 0x23");
  CHECK(sim.status == 0);
  CHECK_THAT(sim.out, has("not judged: 1 expectation") && has("no port for AVDD") &&
                          has("another reading of extra-bytes"));
  CHECK(play_on_device(box, "expect out vcom 0x31").status == 1);
  CHECK_THAT(play_on_device(box, "speed 2MHz\nr1@0x4f").out, has("not judged: max9660@0x4f after"));
  CHECK(
      play_on_device(box, "w1@0x4f 0x21\nfactory-reset\nw0@0x4f => ack\nr1@0x4f => 0x81").status ==
      0);
  CHECK(play_on_device(box, "w1@0x74 0x12 r2 => 0x01 0x93\nr1@0x4f => 0x81", "--chip max9674")
            .status == 0);

  // Its undefined bit is 1, where ours is 0.
  const Outcome run = box.run("gammatwin run --chip max9660 --device chip.so -- i2cget -y 1 0x4f");
  CHECK(run.status == 0);
  CHECK(run.out == "0x81\n");
  CHECK_THAT(box.run("gammatwin regress --chip max9660 --device chip.so --cases 20").out,
             has("PASSED: 20 cases"));

  check_refused(play_on_device(box, "fault absent"), "no port for this fault");
  check_refused(play_on_device(box, "", "--nvm chips.nvm"), "--nvm does not go with --device");
  check_refused(play_on_device(box, "", "--vcd chip.so"), "would replace the device");
  check_refused(box.run("gammatwin regress --device chip.so"), "one --chip");
  check_refused(box.run("gammatwin conform --chip max9674 --device chip.so"), "is --chip right?");
  check_refused(box.run("gammatwin conform --chip max9660 --device chip.so --only BUS-12"),
                "no behaviour 'BUS-12'");
  check_refused(box.run("gammatwin conform --chip max9660 --device top.sv"), "top.sv is no device");
  check_refused(
      box.run("head -c -900 chip.so >cut.so; gammatwin conform --chip max9660 --device cut.so"),
      "cut short");
}

TEST_CASE("regress shrinks a device's fault to a scenario that fails again") {
  const Sandbox box;
  REQUIRE(wrap_around_example(box, R"(
    module top (input clk, input rst_n, input scl, inout sda, output [6:0] vcom);
      wire [6:0] code;
      my_chip chip (clk, rst_n, scl, sda, code);
      assign vcom = code[2:0] == 3'd5 ? 7'd0 : code;
    endmodule)")
              .status == 0);
  const Outcome regress = box.run("gammatwin regress --chip max9660 --device chip.so");
  CHECK(regress.status == 1);
  CHECK_THAT(regress.out, has("the vcom output is 0x000"));
  CHECK(box.run("test $(wc -l <regress-*.i2c) -lt 10").status == 0);
  CHECK(box.run("$(sed -n 's/.*Replay: //p' regress-*.i2c)").status == 1);
}

TEST_CASE("Folders, macros, parameters, ties and split pins pass through") {
  const Sandbox box;
  box.run("mkdir 'my headers'; echo '`define CHIP my_chip' >'my headers/chip.svh'");
  const std::string top = R"(
    `include "chip.svh"
    module top #(parameter HZ = 1) (input logic c, input logic up, input logic [1:0] mode,
        input logic scl_i, output logic scl_t, input logic sda_i, output logic sda_o, output logic sda_t);
      tri1 sda;
      assign sda = sda_i || !sda_t ? 1'bz : 1'b0;
      `CHIP #(HZ) chip (.sysclk(c), .por_n(up && mode == `MODE), .i2c_scl(scl_i), .i2c_sda(sda), .vcom());
      assign {sda_o, sda_t, scl_t} = {1'b0, !chip.pull_past[chip.DRIVE-1], `SCL_T};
    endmodule)";
  const std::string flags =
      "-I 'my headers' -DMODE=2 -G HZ=20000000 --port clk=c --port reset_n=up";
  const Outcome tied_low = wrap_around_example(box, top, flags + " -D \"SCL_T=1'b1\"");
  CHECK_THAT(tied_low.out, has("tied to 0"));
  CHECK_THAT(tied_low.err, has("never answers"));
  check_refused(play_on_device(box, "r1@0x4f"), "top acknowledges none of the 128 addresses");

  REQUIRE(wrap_around_example(box, top, flags + " --tie mode=2 -D SCL_T=sda_t").err.empty());
  const Outcome outcome =
      box.run("gammatwin conform --chip max9660 --device chip.so --only BUS --quiet");
  CHECK_THAT(box.run("gammatwin conform --chip max9674 --device chip.so --out new/folder").out,
             has("but answers at 0x4f; is --chip right? (new/folder/conform-BUS-1.i2c)"));
  check_refused(box.run("gammatwin conform --chip max9660 --device chip.so --only BUS-6"),
                "nothing to judge; BUS-6: no port for output codes");
  CHECK_THAT(outcome.out, has("the device drives SCL") && has("7 held, 16 not judged, 1 failure"));
}

TEST_CASE("A design that hangs or ends its simulation gets an error") {
  const auto [verilog, message] = GENERATE(table<std::string, std::string>(
      {{"always @(posedge clk) if (vcom == 1) $finish;", "the design called $finish (top.sv:3)"},
       {"always @(posedge clk) if (vcom == 1) $fatal;",
        "the design called $stop, $error or $fatal"},
       {"int n; always @(posedge clk) begin while (vcom == 1) n++; if (n == 7) $stop; end",
        "the design hangs in a loop"},
       {"wire ring = vcom == 1 && !ring; always @(posedge ring) $display(1);",
        "hangs in a combinational loop"}}));
  const Sandbox box;
  REQUIRE(wrap_example_with(box, verilog).status == 0);
  CHECK(play_on_device(box, "w1@0x4f 0x05").status == 0);
  check_refused(play_on_device(box, "w1@0x4f 0x03"), message);
  check_refused(box.run("gammatwin conform --chip max9660 --device chip.so --only M60-4"), message);
}

TEST_CASE("Idle time is skipped only where the design must repeat itself") {
  const Sandbox box;
  SECTION("A prescaler keeps its phase through a day") {
    // 20,000,000 cycles a second, modulo 7.
    REQUIRE(wrap_example_with(box, R"(
      int tick; always @(posedge clk) tick <= (tick + 1) % 7;
      always @(negedge scl) $display("%0d", tick);)")
                .status == 0);
    const auto tick_after = [&](const char* wait, const char* flags = "") {
      const std::string printed =
          play_on_device(box, fmt::format("wait {}\npins 0 1", wait), flags).err;
      return printed.at(printed.size() - 2) - '0';
    };
    const int start = tick_after("1ms", "--no-skip");
    CHECK(tick_after("1ms") == start);
    CHECK(tick_after("86400.001s") == (start + 86'400 * 20'000'000LL) % 7);
  }
  SECTION("A counter that no output shows is clocked") {
    REQUIRE(
        wrap_example_with(
            box,
            "int age; always @(posedge clk) if (age == 2_999_999) $finish; else age <= age + 1;")
            .status == 0);
    check_refused(play_on_device(box, "wait 1s"), "at 139.9 ms the design called $finish");
  }
  SECTION("So is a design that reads the time") {
    const Outcome wrapped =
        wrap_example_with(box, "always @(posedge clk) if ($time > 150_000_000) $finish;");
    CHECK_THAT(wrapped.out, has("every idle cycle will be clocked, since it reads $time"));
    check_refused(play_on_device(box, "wait 1s"), "at 139.9 ms the design called $finish");
  }
}

TEST_CASE("wrap names what is missing, and keeps the old device") {
  const Sandbox box;
  box.write("chip.so", "old");
  const std::string wrap =
      "$BUILD/gammatwin wrap --top my_chip --clock 20MHz $SOURCE/docs/examples/chip/my_chip.v";
  check_refused(box.run("PATH=/nowhere " + wrap),
                "cannot run verilator: it is not on PATH; install");
  check_refused(box.run("CXX=no-such-c++ " + wrap), "install a C++ compiler");
  check_refused(box.run(wrap + " --port scl=i2c_sck"), "did you mean 'i2c_scl'?");
  check_refused(box.run(wrap + " --top my_chop"), "my_chop");
  check_refused(box.run(wrap + " -G SPEED=1"), "SPEED");
  check_refused(box.run(wrap + " --clock 20"), "20");
  check_refused(box.run(wrap + " lost.v"), "lost.v");
  check_refused(box.run("echo 'module (' >bad.v; " + wrap + " bad.v"), "bad.v:1");
  check_refused(box.run(wrap + " -o bad.v"), "such as chip.so, and not 'bad.v'");
  check_refused(box.run(wrap + " -o bad.f -f bad.f"), "would replace an input");
  CHECK(box.read("chip.so") == "old");
}

}  // namespace gammatwin::test
