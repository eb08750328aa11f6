#include "sim/hosts/hdl/bridge.hpp"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <deque>
#include <iterator>
#include <sstream>
#include <utility>

#include <gammatwin/twin.hpp>

namespace gammatwin {
namespace {

/// So that a delay fits in an `int`.
constexpr Duration longest_delay = std::chrono::seconds{1};

constexpr int status_failed = 1;
constexpr int status_bad_input = 2;

Twin attach_with_words(const char* chips, const char* options) {
  std::istringstream stream(options);
  const std::vector<std::string> words{std::istream_iterator<std::string>(stream), {}};
  return Twin::attach(chips, {words.begin(), words.end()});
}

/// One instance of gammatwin_bus.
class SimulatedBus {
 public:
  SimulatedBus(std::string path, const char* chips, const char* options)
      : path_(std::move(path)), twin_(attach_with_words(chips, options)) {}

  const std::string& path() const { return path_; }
  Twin& twin() { return twin_; }

  /// The bench, taken up to `now`.
  Twin& at(Time now) {
    if (now <= reached_) return twin_;
    settle_levels();
    twin_.wait(now - std::exchange(reached_, now));
    return twin_;
  }

  void sense(Time now, Twin::Level scl, Twin::Level sda) {
    at(now);
    unsettled_ = {scl, sda};
  }

  Duration advance(Time now) {
    const Duration steady = at(now).sda_steady_for();
    // Lines that are playing have a process of their own.
    const Duration play_due = twin_.play_due_in();
    const bool rests = steady == never || (play_due != Duration{0} && steady >= play_due);
    return rests && !unsettled_ ? Duration{0} : std::min(steady, longest_delay);
  }

  Duration continue_play(Time now) {
    if (at(now).play_due_in() != Duration{0}) {
      return std::min(twin_.sda_steady_for(), longest_delay);
    }
    std::fputs(twin_.transcript().c_str(), stdout);
    return {};
  }

  /// False if it failed.
  bool close() {
    if (std::exchange(closed_, true)) return true;
    settle_levels();
    const bool passed = twin_.finish();
    std::fputs(twin_.report().c_str(), stdout);
    return passed;
  }

 private:
  void settle_levels() {
    if (unsettled_) twin_.set_pins(unsettled_->first, unsettled_->second);
    unsettled_.reset();
  }

  std::string path_;
  Twin twin_;
  Time reached_{0};
  /// The levels at `reached_`, which later delta cycles may still change.
  std::optional<std::pair<Twin::Level, Twin::Level>> unsettled_;
  bool closed_ = false;
};

/// It is never destroyed, as the simulator may call at any time until the process has ended.
struct Simulation {
  std::deque<SimulatedBus> buses;
  int status = 0;
};

Simulation& simulation() {
  static auto* const only = new Simulation;
  return *only;
}

void print_error(const std::string& path, const std::exception& error) {
  std::fflush(stdout);
  std::fprintf(stderr, "gammatwin: %s: %s\n", path.c_str(), error.what());
  simulation().status = status_bad_input;
}

void close_bus(SimulatedBus& bus) {
  try {
    if (!bus.close()) simulation().status = std::max(simulation().status, status_failed);
  } catch (const std::exception& error) {
    print_error(bus.path(), error);
  }
}

/// A simulator's own way to fail, $fatal, would cut the other final blocks short. And a `main` of
/// the user's may never run those blocks at all.
void end_process() {
  if (simulation().status != status_bad_input) std::ranges::for_each(simulation().buses, close_bus);
  if (simulation().status == 0) return;
  std::fflush(nullptr);
  std::_Exit(simulation().status);
}

template <typename Action>
int on_bus(int number, const Action& action) {
  SimulatedBus& bus = simulation().buses[number];
  try {
    if constexpr (std::is_void_v<decltype(action(bus))>) {
      action(bus);
      return 0;
    } else {
      return static_cast<int>(action(bus));
    }
  } catch (const std::exception& error) {
    print_error(bus.path(), error);
    std::exit(status_bad_input);
  }
}

}  // namespace
}  // namespace gammatwin

using gammatwin::on_bus;
using gammatwin::SimulatedBus;
using gammatwin::Time;
using gammatwin::Twin;

int gammatwin_hdl_open(const char* path, const char* chips, const char* options) {
  auto& buses = gammatwin::simulation().buses;
  try {
    buses.emplace_back(path, chips, options);
  } catch (const std::exception& error) {
    gammatwin::print_error(path, error);
    std::exit(gammatwin::status_bad_input);
  }
  // Only now, so that it runs before the destructors of what the library has just set up.
  std::atexit(gammatwin::end_process);
  return static_cast<int>(buses.size()) - 1;
}

int gammatwin_hdl_sense(int bus, std::int64_t now, int scl, int sda) {
  return on_bus(bus, [&](SimulatedBus& it) {
    it.sense(Time{now}, static_cast<Twin::Level>(scl), static_cast<Twin::Level>(sda));
  });
}

int gammatwin_hdl_advance(int bus, std::int64_t now) {
  return on_bus(bus, [&](SimulatedBus& it) { return it.advance(Time{now}).count(); });
}

int gammatwin_hdl_pulls_sda(int bus) {
  return on_bus(bus, [](SimulatedBus& it) { return it.twin().chips_pull_sda(); });
}

int gammatwin_hdl_begin_play(int bus, std::int64_t now, const char* lines) {
  return on_bus(bus, [&](SimulatedBus& it) { it.at(Time{now}).begin_play(lines); });
}

int gammatwin_hdl_continue_play(int bus, std::int64_t now) {
  return on_bus(bus, [&](SimulatedBus& it) { return it.continue_play(Time{now}).count(); });
}

int gammatwin_hdl_out_code(int bus, std::int64_t now, const char* name) {
  return on_bus(bus, [&](SimulatedBus& it) {
    const std::optional<gammatwin::Code> code = it.at(Time{now}).peek_now(name).out;
    return code ? int{code->value} : -1;
  });
}

int gammatwin_hdl_out_microvolts(int bus, std::int64_t now, const char* name) {
  return on_bus(bus, [&](SimulatedBus& it) {
    return it.at(Time{now}).peek_now(name).voltage.value_or(gammatwin::Voltage{}).microvolts;
  });
}

int gammatwin_hdl_close(int bus, std::int64_t now) {
  return on_bus(bus, [&](SimulatedBus& it) {
    it.at(Time{now});
    gammatwin::close_bus(it);
  });
}
