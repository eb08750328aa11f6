#include <fmt/format.h>

#include "cpp/text/strings.hpp"
#include "sim/devices/wrapped/wrap/wiring.hpp"
#include "tests/support/catch.hpp"

namespace gammatwin::test {
namespace {

using wrap::Port;

/// `ports` are names of one bit, with `>` before an output and `=` before an inout. Gives each
/// connection as "port:role".
std::string wired(std::string_view ports, const std::vector<std::string>& given = {},
                  const std::vector<std::string>& ties = {}) {
  std::vector<Port> all;
  for (const std::string_view word : split(ports, " ")) {
    using enum Port::Direction;
    const auto direction = word[0] == '>' ? output : word[0] == '=' ? inout : input;
    all.push_back({std::string(word.substr(direction == input ? 0 : 1)), direction, 1});
  }
  std::vector<std::string> found;
  for (const auto& [role, port, inverted] : wrap::wire(all, given, ties).connections) {
    found.push_back(port.name + ':' + role->name + (inverted ? "_n" : ""));
  }
  return joined(found, " ");
}

}  // namespace

TEST_CASE("Ports with the usual names are found unaided") {
  CHECK(wired("CLK RST_N SCL =SDA") == "CLK:clk RST_N:reset_n SCL:scl SDA:sda");
  CHECK(wired("i_clk i_nrst i_scl i_sda >o_sda") ==
        "i_clk:clk i_nrst:reset_n i_scl:scl i_sda:sda o_sda:sda_out");
  CHECK(wired("aclk aresetn scl_i sda_i >sda_o >sda_t") ==
        "aclk:clk aresetn:reset_n scl_i:scl sda_i:sda sda_o:sda_out sda_t:sda_oe_n");
  CHECK(wired("wb_clk_i wb_rst_i scl_pad_i sda_pad_i >sda_pad_o >sda_padoen_o") ==
        "wb_clk_i:clk wb_rst_i:reset scl_pad_i:scl sda_pad_i:sda sda_pad_o:sda_out "
        "sda_padoen_o:sda_oe_n");
  CHECK(wired("clock resetb scl sda_in >sda_out_en test") ==
        "clock:clk resetb:reset_n scl:scl sda_in:sda sda_out_en:sda_oe");
  CHECK(wired("clk scl sda >sda_drive_low >gma2 >gma1") ==
        "clk:clk scl:scl sda:sda sda_drive_low:sda_oe gma1:gma1 gma2:gma2");
}

TEST_CASE("--port overrules a name, and takes a role in any usual spelling") {
  CHECK(wired("tick clk up c d >p", {"clk=tick", "rst_n=up", "scl=c", "sda_in=d", "sda_pull=p"}) ==
        "tick:clk up:reset_n c:scl d:sda p:sda_oe");
  CHECK(wired("clk scl sda >sda_oen", {"sda_oe=sda_oen"}) ==
        "clk:clk scl:scl sda:sda sda_oen:sda_oe");
}

TEST_CASE("A port whose name misleads can be left alone") {
  CHECK(wired("clk scl =sda ce >dac", {"none=ce", "none=dac"}) == "clk:clk scl:scl sda:sda");
}

TEST_CASE("A port that is wrong, missing or in doubt is named") {
  const char* const usual = "clk scl =sda test >led";
  CHECK_THROWS_WITH(wired(usual, {"clk=clkk"}), has("no port 'clkk'; did you mean 'clk'?"));
  CHECK_THROWS_WITH(wired(usual, {"rest=test"}), has("no role 'rest'; did you mean 'reset'?"));
  CHECK_THROWS_WITH(wired(usual, {"reset=led"}), has("led is an output, so it cannot be reset"));
  CHECK_THROWS_WITH(wired(usual, {"reset"}), has("--port reset_n=por_n"));
  CHECK_THROWS_WITH(wired(usual, {"ce=test", "a0=test"}), has("test is already connected"));
  CHECK_THROWS_WITH(wired(usual, {"ctl_low=test"}), has("ctl_high, which goes with ctl_low"));
  CHECK_THROWS_WITH(wired(usual, {"gamma=led"}), has("led has 1 bit, and gamma needs ten bits"));
  CHECK_THROWS_WITH(wired(usual, {}, {"test=2"}), has("fits in 1 bit"));
  CHECK_THROWS_WITH(wired(usual, {}, {"led=1"}), has("led is no input"));
  CHECK_THROWS_WITH(wired("tick scl =sda"), has("--port clk=NAME. The ports are tick, scl, sda"));
  CHECK_THROWS_WITH(wired("clk scl sda"), has("the output that pulls SDA"));
  CHECK_THROWS_WITH(wired("clk rst rst_n scl =sda"), has("both rst and rst_n could be reset"));
}

TEST_CASE("Ports are read from the header of an old Verilator and of a new one") {
  const std::vector<Port> ports = wrap::ports_in(R"(
    VL_IN8(&a___05Fb,0,0);
    VL_INOUT8(&__SYM__template,0,0);
    VL_OUTW(&gamma,159,0,5);
    VL_OUT16((&old)[16],9,0);
    VlUnpacked<SData/*9:0*/, 12> &fresh;
    Vtop___024root* const rootp;)");
  std::vector<std::string> found;
  found.reserve(ports.size());
  for (const Port& port : ports) {
    found.push_back(fmt::format("{} {} {}x{}", port.name, static_cast<int>(port.direction),
                                port.elements, port.bits));
  }
  CHECK(joined(found, ", ") ==
        "a__b 0 0x1, template 2 0x1, gamma 1 0x160, old 1 16x10, fresh 1 12x10");
}

}  // namespace gammatwin::test
