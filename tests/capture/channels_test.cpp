#include <fmt/format.h>

#include "tests/capture/reading.hpp"
#include "tests/support/catch.hpp"

namespace gammatwin::test {
namespace {

/// A VCD whose channels are "scope.name=source". The sources `c` and `d` are one bus, `C` and `D`
/// another, `t` ticks and `0` stays low.
std::string dump_of(std::string_view channels) {
  std::string text = "$timescale 1ns $end\n";
  std::multimap<Time, std::string> changes;
  const Drawing one(sample_traffic);
  const Drawing other("_ S a0+ 00+ 10+ P S a1+ 55- P");
  char code = 'A';
  for (const std::string_view channel : split(channels, ",")) {
    std::vector<std::string_view> path = split(channel.substr(0, channel.size() - 2), ".");
    const std::string_view name = path.back();
    path.pop_back();
    for (const std::string_view scope : path) text += fmt::format("$scope module {} $end\n", scope);
    text += fmt::format("$var wire 1 {} {} $end\n", ++code, name);
    for (std::size_t i = 0; i < path.size(); ++i) text += "$upscope $end\n";

    const char source = channel.back();
    for (const auto& [time, pins] : (source >= 'a' ? one : other).changes) {
      const bool level = source != '0' && (source == 'c' || source == 'C' ? pins.scl : pins.sda);
      if (source != 't') changes.emplace(time, fmt::format("{:d}{}", level, code));
    }
    for (int tick = 0; source == 't' && tick < 40; ++tick) {
      changes.emplace(Time{tick * 7'130}, fmt::format("{}{}", tick % 2, code));
    }
  }
  text += "$enddefinitions $end\n";
  for (const auto& [time, change] : changes) text += fmt::format("#{} {}\n", time.count(), change);
  return text;
}

struct Choice {
  const char* channels;
  const char* expected;
  CaptureOptions options{};
};

}  // namespace

TEST_CASE("SCL and SDA are found by option, by name in any case, or by activity") {
  for (const Choice& row : std::vector<Choice>{
           {"Sda=d,sCL=c,SCL2=C,SDA2=D", "'sCL', SDA is 'Sda'"},
           {"I2C1_SCL=c,I2C1_SDA=d,SCLK=C,SDATA=D", "'I2C1_SCL', SDA is 'I2C1_SDA'"},
           {"tb.dut.scl=C,tb.dut.sda=D,tb.scl=c,tb.sda=d", "'tb.scl', SDA is 'tb.sda'"},
           {"a.scl=0,a.sda=0,b.scl=c,b.sda=d", "'b.scl', SDA is 'b.sda'"},
           {"a.scl=c,a.sda=d,b.scl=c,b.sda=d", "'a.scl', SDA is 'a.sda'"},
           {"D0=t,D1=d,D2=0,D3=c", "'D3', SDA is 'D1'"},
           {"D0=t,D1=d,SCL=c", "'SCL', SDA is 'D1'"},
           {"scl=d,sda=c", "'sda', SDA is 'scl'", {.scl = "SDA", .sda = "SCL"}},
           {"scl=d,sda=c", "'sda', SDA is 'scl'", {.scl = "sda"}},
           {"D0=C,D1=D,D2=c,D3=d", "'D2', SDA is 'D3'", {.scl = "2"}},
           {"t.a.scl=C,t.a.sda=D,t.b.scl=c,t.b.sda=d",
            "'t.b.scl', SDA is 't.b.sda'",
            {.sda = "b.sda"}},
       }) {
    CAPTURE(row.channels);
    const Reading reading(dump_of(row.channels), row.options);
    CHECK_THAT(reading.description, has(row.expected));
    CHECK(reading.traffic == sample_traffic);
  }
}

TEST_CASE("A missing or ambiguous channel is refused with the choices") {
  for (const Choice& row : std::vector<Choice>{
           {"D0=c,D1=d,D2=C,D3=D",
            "ambiguous, as 2 pairs of channels carry I²C; choose --scl D0 --sda D1, or --scl D2 "
            "--sda D3"},
           {"a.scl=c,a.sda=d,b.scl=C,b.sda=D",
            "--scl a.scl --sda a.sda, or --scl b.scl --sda b.sda"},
           {"a.scl=0,b.scl=0,sda=0", "choose --scl from 'a.scl', 'b.scl'"},
           {"SCL=c,LED=t",
            "no channel is named SDA or behaves like it; the channels are 'SCL', 'LED'"},
           {"D0=0,D1=t", "no channel is named SCL or SDA"},
           {"clock=c,data=d",
            "--scl: there is no channel 'clokc'; the channels are 'clock', 'data'; did you mean "
            "'clock'?",
            {.scl = "clokc"}},
           {"D0=c,D1=d", "SCL and SDA are both 'D0'", {.scl = "D0", .sda = "0"}},
       }) {
    CHECK_THROWS_WITH(Reading(dump_of(row.channels), row.options), has(row.expected));
  }
}

TEST_CASE("Probes that were swapped draw a hint") {
  CHECK_THAT(Reading(dump_of("scl=d,sda=c")).notes,
             has("do not carry I²C; try --scl sda --sda scl"));
}

}  // namespace gammatwin::test
