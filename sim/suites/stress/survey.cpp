#include "sim/suites/stress/survey.hpp"

#include <algorithm>
#include <utility>

namespace gammatwin {

void Survey::after_transfer(std::span<const Request> requests, const Reply& reply) {
  Step step{transfer_, {}};
  const bool last_address_taken =
      reply.status == Reply::Status::done || reply.status == Reply::Status::data_refused;
  std::size_t written = reply.written - (reply.status == Reply::Status::data_refused ? 1 : 0);
  for (const Request& request : requests.first(reply.message + (last_address_taken ? 1 : 0))) {
    const std::size_t taken = request.read ? 0 : std::min(written, request.bytes.size());
    written -= taken;
    step.acknowledged[request.address] += 1 + taken;
  }
  const bool refused = step.acknowledged.empty();
  const bool repeats_refusal = refused && last_was_refused_;
  last_was_refused_ = refused;
  if (!repeats_refusal) steps_.push_back(std::move(step));
}

void Survey::on_state(Time time, std::size_t chip, const ChipState& state) {
  if (state.phase == Phase::burning) {
    running_.try_emplace(chip, Burn{transfer_, chip, time, never});
  } else if (auto burn = running_.extract(chip); burn && burn.mapped().transfer > 0) {
    burn.mapped().ended = time;
    burns_.push_back(burn.mapped());
  }
}

}  // namespace gammatwin
