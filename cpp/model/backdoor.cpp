#include <gammatwin/internal/backdoor.hpp>

#include "cpp/model/burner.hpp"
#include "cpp/model/family_model.hpp"
#include "cpp/model/registers.hpp"
#include "cpp/model/single_wire.hpp"

namespace gammatwin {
namespace {

using detail::BusStage;

bool awaits_ninth_clock(const detail::BusState& bus) {
  return bus.stage == BusStage::address_ack || bus.stage == BusStage::write_ack;
}

}  // namespace

Refusal Backdoor::refusal() const {
  if (chip_.state.phase == Phase::reset) return Refusal::unpowered;
  if (chip_.state.phase == Phase::loading) return Refusal::loading;
  if (blocked_by_burn(chip_)) return Refusal::burning;
  if (chip_.bus.stage != BusStage::write_ack) {
    return single_wire_busy(chip_) ? Refusal::single_wire : Refusal::fault;
  }
  const Refusal by_family = chip_.family->refusal(chip_, chip_.bus.byte);
  return by_family == Refusal::none ? Refusal::fault : by_family;
}

void Backdoor::decide_again_when_ready(Time time) {
  detail::BusState& bus = chip_.bus;
  if (!awaits_ninth_clock(bus)) return;
  while (chip_.state.phase != Phase::ready) model_.advance(model_.next_deadline());
  bus.stage = bus.stage == BusStage::address_ack ? BusStage::address : BusStage::write;
  model_.byte(time, bus.byte);
}

void Backdoor::overrule(bool acknowledges) {
  if (awaits_ninth_clock(chip_.bus)) chip_.bus.acknowledges = acknowledges;
}

void Backdoor::set_register(std::size_t word, Code code) {
  update(chip_, chip_.state.registers[word], code);
}

void Backdoor::set_dac(std::size_t word, Code code) { update(chip_, chip_.state.dacs[word], code); }

void Backdoor::set_mtp(std::size_t word, Code code) {
  update(chip_, chip_.state.mtp[word].code, code);
}

CtlLevel Backdoor::ctl_level() const { return detail::ctl_level(chip_.environment); }

bool Backdoor::follows_ctl() const {
  using Kind = detail::Excursion::Kind;
  const Kind kind = chip_.wire.excursion.kind;
  return kind == Kind::pulse || kind == Kind::programming;
}

}  // namespace gammatwin
