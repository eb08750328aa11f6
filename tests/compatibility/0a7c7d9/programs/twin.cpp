// Everything in twin.hpp. It calls nothing in the static model library, of which a program that is
// not rebuilt has its own copy, and writes its files in the working folder.
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <gammatwin/twin.hpp>
#include <memory>
#include <new>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "expect.h"
#include "fenced.hpp"

namespace {

using namespace std::chrono_literals;
namespace gt = gammatwin;
using gt::Code;
using gt::Part;
using gt::Twin;
using Bytes = std::vector<std::uint8_t>;

/// A base class is made and destroyed through symbols of its own.
struct Panel : Twin {
  Panel() : Twin({.chips = {{Part::max9674}}}) {}
};

bool contains(const std::string& text, const char* part) { return text.find(part) != text.npos; }

std::optional<Twin::Finding> find(const Twin& twin, const char* rule) {
  for (const Twin::Finding& finding : twin.findings()) {
    if (finding.rule == rule) return finding;
  }
  return std::nullopt;
}

void transfers(Twin::Engine engine) {
  auto* options = new (fenced<Twin::Options>()) Twin::Options;
  options->chips = {{Part::max9660}, {Part::max9674, true}};
  options->engine = engine;
  auto* twin = new (fenced<Twin>()) Twin(*options);
  EXPECT(twin->write(0x75, {0x00, 0x43, 0x00}) == Twin::Status::done);
  twin->wait(500ms);
  Twin::Message messages[] = {{.address = 0x75, .read = false, .bytes = {0x00, 0x82, 0x00}},
                              {0x75, false, {0x00, 0x01, 0x00}},
                              {0x4f, true, Bytes(1)}};
  EXPECT(twin->transfer(messages) == Twin::Status::done && messages[2].bytes == Bytes{0x80});

  const auto* word = new (fenced<Twin::Word>()) Twin::Word(twin->peek("gma1@0x75"));
  EXPECT(word->reg == Code{0x100} && word->mtp == gt::MtpWord{Code{0x300}, 1});
  EXPECT(word->out == Code{0x200} && word->voltage == gt::millivolts(8'000));
  EXPECT(!twin->peek("vcommin").out && !twin->peek("vcommin").voltage);
  EXPECT(twin->write(0x75, {0x00, 0x81, 0x00}) == Twin::Status::done);
  EXPECT(twin->finish() && twin->failures().empty() && contains(twin->report(), "PASSED"));
  std::destroy_at(twin);
  std::destroy_at(options);
}

void parts() {
  for (const auto& [part, line] : {std::pair{Part::max9660, "expect reg vcom 64"},
                                   {Part::max9665, "expect reg gma5 0x080"},
                                   {Part::max9666, "expect reg gma7 0x080"},
                                   {Part::max9667, "expect reg gma9 0x080"},
                                   {Part::max9672, "expect reg gma1 0x3b0"},
                                   {Part::max9673, "expect reg gma1 0x3ba"},
                                   {Part::max9674, "expect reg gma1 0x3c2"}}) {
    EXPECT(Twin({.chips = {{part}}}).play(line));
  }
}

void settings() {
  const char* const done_in_31_ms = "w3@0x4f 0x00 0x01 0x23\nwait 31ms\nw0@0x4f => ack";
  Twin typical({.chips = {{Part::max9665, false, gt::Corner::typ, gt::Undefined::zeros}}});
  EXPECT(typical.play("w1@0x4f 0x06 r2 => 0x02 0x00") && typical.play(done_in_31_ms));
  Twin slowest({.chips = {{Part::max9665, false, gt::Corner::max, gt::Undefined::ones}}});
  EXPECT(slowest.play("w1@0x4f 0x06 r2 => 0xfe 0x00") && !slowest.play(done_in_31_ms));
  EXPECT(contains(slowest.transcript(), "w0@0x4f") && slowest.failures().size() == 1);
  EXPECT(!slowest.finish());

  Twin divided({.chips = {{.part = Part::max9660, .divider = {10'000, 30'000, 1'000}}}});
  EXPECT(divided.play("w1@0x4f 0x7f\nexpect out vcom 9V"));
}

void statuses() {
  Panel twin;
  EXPECT(twin.write(0x75, {}) == Twin::Status::address_refused);
  twin.play("fault refuse-byte 2");
  EXPECT(twin.write(0x74, {0x12}) == Twin::Status::data_refused);
  twin.play("fault stuck-sda\nwait 10us");
  EXPECT(twin.write(0x74, {}) == Twin::Status::bus_stuck);
  std::string cause;
  try {
    twin.peek("nothing");
  } catch (const std::runtime_error& error) {
    cause = error.what();
  }
  EXPECT(contains(cause, "nothing"));
}

void pins_and_time() {
  Panel twin;
  EXPECT(twin.now() == 0s && twin.scl() && twin.sda());
  twin.set_sda(false);
  twin.wait(5s);
  EXPECT(twin.now() == 5s && twin.scl() && !twin.sda());
  twin.set_scl(false);
  EXPECT(!twin.scl());
}

void files() {
  const Twin::Options options{{{Part::max9674}}, Twin::Engine::both, "twin.json", "twin.vcd"};
  Twin(options).write(0x74, {0x12, 0x41, 0xf0});
  EXPECT(Twin(options).peek("vcom").out == Code{0x1f0});
  EXPECT(std::remove(options.nvm.c_str()) == 0 && std::remove(options.vcd.c_str()) == 0);
}

void findings() {
  Panel twin;
  twin.wait(1ms);
  for (int i = 0; i < 2; ++i) twin.write(0x74, {0x12, 0x83, 0xff});
  twin.write(0x74, {0x1d, 0, 0});
  EXPECT(!twin.finish());
  const Twin::Finding clamped = find(twin, "vcom-clamped").value();
  EXPECT(contains(clamped.text, "[vcom-clamped]") && !clamped.is_error && clamped.count == 2);
  EXPECT(clamped.time > 1ms && clamped.time < 1200us);
  EXPECT(find(twin, "forbidden-register").value().is_error);
}

void rule_options() {
  Twin strict({.chips = {{Part::max9674}}, .strict = true});
  strict.write(0x74, {0x12, 0x83, 0xff});
  EXPECT(!strict.finish());
  Twin lenient({.chips = {{Part::max9674}}, .allowed = {"vcom-clamped"}});
  lenient.write(0x74, {0x12, 0x83, 0xff});
  EXPECT(lenient.finish() && !find(lenient, "vcom-clamped"));
}

}  // namespace

int main() {
  for (const auto it : {Twin::Engine::both, Twin::Engine::rtl, Twin::Engine::model}) transfers(it);
  parts();
  settings();
  statuses();
  pins_and_time();
  files();
  findings();
  rule_options();
}
