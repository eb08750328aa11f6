#include "sim/suites/regress/shrink.hpp"

#include <algorithm>
#include <bit>

#include "sim/hosts/scenario/player.hpp"

namespace gammatwin {
namespace {

template <typename List>
List without(List list, std::size_t first, std::size_t count = 1) {
  const auto begin = list.begin() + static_cast<std::ptrdiff_t>(first);
  list.erase(begin, begin + static_cast<std::ptrdiff_t>(count));
  return list;
}

Scenario without_chip(Scenario scenario, std::size_t chip) {
  scenario.chips = without(scenario.chips, chip);
  std::erase_if(scenario.lines, [&](const Line& line) {
    const auto* inject = std::get_if<step::Inject>(&line.step);
    return inject != nullptr && inject->chip == chip;
  });
  for (Line& line : scenario.lines) {
    auto* inject = std::get_if<step::Inject>(&line.step);
    if (inject == nullptr) continue;
    std::optional<std::size_t>& target = inject->chip;
    if (target && *target > chip) --*target;
  }
  return scenario;
}

std::vector<Step> shorter_steps(const Step& step) {
  std::vector<Step> steps;
  if (const auto* bits = std::get_if<step::Bits>(&step);
      bits != nullptr && bits->levels.size() > 1) {
    steps.emplace_back(step::Bits{without(bits->levels, bits->levels.size() - 1)});
  }
  const auto* transfer = std::get_if<step::Transfer>(&step);
  if (transfer == nullptr || transfer->expect != step::Transfer::Expect::nothing) return steps;
  const std::vector<Request>& requests = transfer->requests;
  for (std::size_t i = 0; i < requests.size(); ++i) {
    if (requests.size() > 1) steps.emplace_back(step::Transfer{without(requests, i)});
    if (requests[i].bytes.size() > (requests[i].read ? 1U : 0U)) {
      step::Transfer shorter = *transfer;
      shorter.requests[i].bytes.pop_back();
      steps.emplace_back(shorter);
    }
  }
  return steps;
}

class Shrinker {
 public:
  Shrinker(Scenario scenario, const Fails& fails) : best_(std::move(scenario)), fails_(fails) {}

  Scenario run() {
    do {
      shrank_ = false;
      drop_lines();
      drop_chips();
      join_bits();
      shorten_steps();
    } while (shrank_);
    return best_;
  }

 private:
  bool attempt(Scenario candidate) {
    if (!fails_(candidate)) return false;
    best_ = std::move(candidate);
    shrank_ = true;
    return true;
  }

  // From the end, since all that follows the failure goes at the first try.
  void drop_lines() {
    for (std::size_t chunk = std::bit_floor(best_.lines.size()); chunk > 0; chunk /= 2) {
      for (std::size_t end = best_.lines.size(); end > 0;) {
        const std::size_t count = std::min(chunk, end);
        end -= count;
        attempt({best_.name, best_.chips, without(best_.lines, end, count)});
      }
    }
  }

  void drop_chips() {
    for (std::size_t chip = best_.chips.size(); chip-- > 0 && best_.chips.size() > 1;) {
      attempt(without_chip(best_, chip));
    }
  }

  void join_bits() {
    for (std::size_t i = best_.lines.size(); i-- > 1;) {
      const auto* first = std::get_if<step::Bits>(&best_.lines[i - 1].step);
      const auto* second = std::get_if<step::Bits>(&best_.lines[i].step);
      if (first == nullptr || second == nullptr) continue;
      step::Bits both{first->levels};
      both.levels.insert(both.levels.end(), second->levels.begin(), second->levels.end());
      Scenario candidate{best_.name, best_.chips, without(best_.lines, i)};
      candidate.lines[i - 1].step = both;
      attempt(std::move(candidate));
    }
  }

  void shorten_steps() {
    for (std::size_t i = 0; i < best_.lines.size(); ++i) {
      const auto replaces = [&](const Step& step) {
        Scenario candidate = best_;
        candidate.lines[i].step = step;
        return attempt(std::move(candidate));
      };
      while (std::ranges::any_of(shorter_steps(best_.lines[i].step), replaces)) {
      }
    }
  }

  Scenario best_;
  const Fails& fails_;
  bool shrank_ = false;
};

std::vector<Failure> failures_of(const Scenario& scenario, const BenchOptions& options) {
  Player player(options);
  player.play(scenario);
  player.finish();
  return player.failures();
}

}  // namespace

Scenario shrink(Scenario scenario, const Fails& fails) {
  return Shrinker(std::move(scenario), fails).run();
}

bool device_fails(const Scenario& scenario, BenchOptions options) {
  options.chips = scenario.chips;
  const std::vector<Failure> failures = failures_of(scenario, options);
  if (failures.empty()) return false;
  if (failures.back().kind == Failure::Kind::mismatch) return true;
  return failures_of(scenario, {.chips = scenario.chips, .engine = Engine::model}).empty();
}

}  // namespace gammatwin
