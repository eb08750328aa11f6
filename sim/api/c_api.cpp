#include <fmt/format.h>

#include <algorithm>
#include <iterator>

#include <gammatwin/gammatwin.h>
#include <gammatwin/twin.hpp>

#include "cpp/text/error.hpp"
#include "sim/api/text_options.hpp"

using gammatwin::InputError;
using gammatwin::Twin;

struct gammatwin_bench {
  explicit gammatwin_bench(const gammatwin::TwinSettings& settings)
      : twin(settings.options, settings.goal) {}

  Twin twin;
  std::string first_error;  ///< a HAL that returns nothing must not be able to hide it
  Twin::Finding finding{};
  gammatwin_finding finding_view{};
};

namespace {

thread_local std::string last_error;

template <typename T>
T* not_null(T* pointer, const char* name) {
  if (pointer == nullptr) throw InputError(fmt::format("`{}` is NULL", name));
  return pointer;
}

/// No exception may reach C.
template <typename Action>
gammatwin_status guarded(gammatwin_bench* bench, const Action& action) {
  try {
    return action(not_null(bench, "bench")->twin);
  } catch (const std::exception& error) {
    last_error = error.what();
    if (bench != nullptr && bench->first_error.empty()) bench->first_error = last_error;
    return GAMMATWIN_ERROR;
  }
}

template <typename Argument>
gammatwin_status call(gammatwin_bench* bench, void (Twin::*method)(Argument), Argument argument) {
  return guarded(bench, [&](Twin& twin) {
    (twin.*method)(argument);
    return GAMMATWIN_OK;
  });
}

gammatwin_status failed(std::string reason) {
  last_error = std::move(reason);
  return GAMMATWIN_FAILED;
}

Twin::Message copy_of(const gammatwin_message& message) {
  constexpr std::size_t longest = 65'535;  // as for i2c_msg
  if (message.size > longest) {
    throw InputError(fmt::format("a message has {} bytes; the most is {}", message.size, longest));
  }
  Twin::Message copy{message.address, message.read, std::vector<std::uint8_t>(message.size)};
  if (message.size == 0) return copy;
  const std::uint8_t* bytes = not_null(message.bytes, "bytes");
  if (!message.read) std::copy_n(bytes, message.size, copy.bytes.begin());
  return copy;
}

constexpr bool same_number(Twin::Status status, gammatwin_status number) {
  return static_cast<int>(status) == number;
}
static_assert(same_number(Twin::Status::done, GAMMATWIN_OK) &&
              same_number(Twin::Status::address_refused, GAMMATWIN_ADDRESS_REFUSED) &&
              same_number(Twin::Status::data_refused, GAMMATWIN_DATA_REFUSED) &&
              same_number(Twin::Status::bus_stuck, GAMMATWIN_BUS_STUCK));

}  // namespace

const char* gammatwin_version() { return GAMMATWIN_VERSION; }
const char* gammatwin_last_error() { return last_error.c_str(); }

gammatwin_bench* gammatwin_create(const char* chips, const char* const* options) {
  try {
    std::vector<std::string_view> words;
    while (options != nullptr && *options != nullptr) words.emplace_back(*options++);
    return new gammatwin_bench(gammatwin::parse_twin_settings(not_null(chips, "chips"), words));
  } catch (const std::exception& error) {
    last_error = error.what();
    return nullptr;
  }
}

void gammatwin_destroy(gammatwin_bench* bench) { delete bench; }

gammatwin_status gammatwin_transfer(gammatwin_bench* bench, const gammatwin_message* messages,
                                    size_t count) {
  return guarded(bench, [&](Twin& twin) {
    const std::span theirs(not_null(messages, "messages"), count);
    std::vector<Twin::Message> ours;
    std::ranges::transform(theirs, std::back_inserter(ours), copy_of);
    const Twin::Status status = twin.transfer(ours);
    for (std::size_t index = 0; status == Twin::Status::done && index < count; ++index) {
      if (ours[index].read) std::ranges::copy(ours[index].bytes, theirs[index].bytes);
    }
    return static_cast<gammatwin_status>(status);
  });
}

gammatwin_status gammatwin_write_read(gammatwin_bench* bench, uint8_t address, const uint8_t* out,
                                      size_t out_size, uint8_t* in, size_t in_size) {
  const gammatwin_message messages[] = {{address, false, const_cast<uint8_t*>(out), out_size},
                                        {address, true, in, in_size}};
  if (in_size == 0) return gammatwin_transfer(bench, &messages[0], 1);
  if (out_size == 0) return gammatwin_transfer(bench, &messages[1], 1);
  return gammatwin_transfer(bench, messages, 2);
}

gammatwin_status gammatwin_set_scl(gammatwin_bench* bench, bool released) {
  return call(bench, &Twin::set_scl, released);
}

gammatwin_status gammatwin_set_sda(gammatwin_bench* bench, bool released) {
  return call(bench, &Twin::set_sda, released);
}

bool gammatwin_get_scl(const gammatwin_bench* bench) {
  return bench == nullptr || bench->twin.scl();
}

bool gammatwin_get_sda(const gammatwin_bench* bench) {
  return bench == nullptr || bench->twin.sda();
}

gammatwin_status gammatwin_wait_ns(gammatwin_bench* bench, uint64_t nanoseconds) {
  const auto count = std::min<uint64_t>(nanoseconds, gammatwin::never.count());
  return call(bench, &Twin::wait, gammatwin::Duration{count});
}

uint64_t gammatwin_now_ns(const gammatwin_bench* bench) {
  return bench == nullptr ? 0 : bench->twin.now().count();
}

gammatwin_status gammatwin_play(gammatwin_bench* bench, const char* lines) {
  return guarded(bench, [&](Twin& twin) {
    return twin.play(not_null(lines, "lines")) ? GAMMATWIN_OK : failed(twin.failures().back());
  });
}

const char* gammatwin_transcript(const gammatwin_bench* bench) {
  return bench == nullptr ? "" : bench->twin.transcript().c_str();
}

gammatwin_status gammatwin_peek(gammatwin_bench* bench, const char* name, gammatwin_word* word) {
  return guarded(bench, [&](Twin& twin) {
    const Twin::Word seen = twin.peek(not_null(name, "name"));
    *not_null(word, "word") = {seen.reg.value,
                               seen.mtp.code.value,
                               seen.mtp.burns,
                               seen.out.has_value(),
                               seen.out.value_or(gammatwin::Code{}).value,
                               seen.voltage.value_or(gammatwin::Voltage{}).microvolts};
    return GAMMATWIN_OK;
  });
}

size_t gammatwin_finding_count(const gammatwin_bench* bench) {
  return bench == nullptr ? 0 : bench->twin.findings().size();
}

const gammatwin_finding* gammatwin_finding_at(gammatwin_bench* bench, size_t index) {
  if (index >= gammatwin_finding_count(bench)) return nullptr;
  const Twin::Finding& finding = bench->finding = bench->twin.findings()[index];
  bench->finding_view = {finding.rule.c_str(), finding.text.c_str(), finding.is_error,
                         finding.count, static_cast<uint64_t>(finding.time.count())};
  return &bench->finding_view;
}

gammatwin_status gammatwin_finish(gammatwin_bench* bench) {
  return guarded(bench, [&](Twin& twin) {
    const bool passed = twin.finish();
    if (!bench->first_error.empty()) throw InputError(bench->first_error);
    return passed ? GAMMATWIN_OK : failed(twin.report());
  });
}

const char* gammatwin_report(const gammatwin_bench* bench) {
  if (bench == nullptr) return "";
  // A verdict on a run that did not go as it was written would mislead.
  return (bench->first_error.empty() ? bench->twin.report() : bench->first_error).c_str();
}
