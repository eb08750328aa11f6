#include "sim/devices/model/model_device.hpp"

#include <algorithm>
#include <utility>

namespace gammatwin {
namespace {

// The middle of what BUS-4 allows.
constexpr Duration model_hold{600};

}  // namespace

Time ModelDevice::next_activity() const {
  if (model().revision() != reported_) return now_;
  return std::max(now_, std::min(model().next_deadline(), sda_moves_at_));
}

Device::Progress ModelDevice::run(Time until) {
  now_ = std::min(until, next_activity());
  if (now_ >= model().next_deadline()) target_.model().advance(now_);
  if (now_ >= sda_moves_at_) {
    pulls_sda_ = target_.pulls_sda();
    sda_moves_at_ = never;
  }
  const std::uint64_t revision = model().revision();
  return {now_, std::exchange(reported_, revision) != revision};
}

void ModelDevice::move_sda_at(Time time) {
  sda_moves_at_ = target_.pulls_sda() == pulls_sda_ ? never : std::min(sda_moves_at_, time);
}

void ModelDevice::set_environment(const Environment& environment) {
  target_.set_environment(now_, environment);
  if (state().phase == Phase::reset) move_sda_at(now_);
}

void ModelDevice::inject(Fault fault) {
  target_.inject(now_, fault);
  move_sda_at(now_);
}

void ModelDevice::on_edge(const Edge& edge) {
  if (edge.kind != Edge::Kind::clock_fall) return;
  target_.clock_fell(edge.clocks);
  move_sda_at(edge.time + model_hold);
}

}  // namespace gammatwin
