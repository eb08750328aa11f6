#include "sim/devices/wrapped/clocked_design.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <limits>
#include <utility>

namespace gammatwin {
namespace {

/// A look then takes a small part of the time, however large the memory is. Both edges of a cycle
/// fall between two looks.
std::int64_t stride_for(std::size_t memory_size) {
  return static_cast<std::int64_t>(std::max<std::size_t>(64, std::bit_ceil(memory_size / 32)));
}

}  // namespace

ClockedDesign::ClockedDesign(const abi::Design& design, std::uint32_t inputs, bool skip_idle)
    : design_(design),
      instance_(design.create(inputs), design.destroy),
      stride_(skip_idle && design.never_idle == nullptr ? stride_for(instance_->memory_size)
                                                        : std::numeric_limits<std::int64_t>::max()),
      to_next_look_(stride_) {}

void ClockedDesign::set_inputs(std::uint32_t inputs) {
  if (owed_ != 0) design_.clock(instance_.get(), std::exchange(owed_, 0));
  design_.set_inputs(instance_.get(), inputs);
  forget_past();
}

std::int64_t ClockedDesign::pass(std::int64_t edges) {
  const abi::Outputs before = outputs();
  std::int64_t passed = 0;
  while (passed < edges && !is_idle()) {
    const std::int64_t clocked =
        design_.clock(instance_.get(), std::min(edges - passed, to_next_look_));
    passed += clocked;
    if (error() != nullptr || std::memcmp(&before, &outputs(), sizeof before) != 0) {
      forget_past();
      return passed;
    }
    to_next_look_ -= clocked;
    if (to_next_look_ == 0) look_for_period();
  }
  if (is_idle()) owed_ = (owed_ + edges - passed) % period_;
  return edges;
}

void ClockedDesign::look_for_period() {
  const std::byte* const memory = instance_->memory;
  const std::size_t size = instance_->memory_size;
  to_next_look_ = stride_;
  for (Snapshot* snapshot : {&anchor_, &last_look_}) {
    if (snapshot->age < 0) continue;
    snapshot->age += stride_;
    if (std::memcmp(snapshot->bytes.data(), memory, size) == 0) period_ = snapshot->age;
  }
  const auto take = [&](Snapshot& snapshot) {
    snapshot.bytes.assign(memory, memory + size);
    snapshot.age = 0;
  };
  take(last_look_);
  if (anchor_.age >= 0 && anchor_.age < anchor_lifetime_) return;
  anchor_lifetime_ = 2 * std::max(anchor_.age, stride_);
  take(anchor_);
}

void ClockedDesign::forget_past() {
  to_next_look_ = stride_;
  last_look_.age = anchor_.age = -1;
  period_ = 0;
}

}  // namespace gammatwin
