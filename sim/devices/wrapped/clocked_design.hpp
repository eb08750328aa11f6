#pragma once

#include <memory>
#include <vector>

#include "sim/devices/wrapped/abi.hpp"

namespace gammatwin {

/// One copy of a design, and its clock edges.
///
/// It leaves edges out once the design's whole memory has come back to what it was, with the same
/// inputs and no change of an output on the way: from there on it can only repeat itself. So a
/// prescaler that runs for ever is no obstacle, and nothing is taken on trust.
class ClockedDesign {
 public:
  ClockedDesign(const abi::Design& design, std::uint32_t inputs, bool skip_idle);

  void set_inputs(std::uint32_t inputs);
  /// Passes up to `edges` edges, and says how many. It stops at one that changes the outputs.
  std::int64_t pass(std::int64_t edges);

  const abi::Outputs& outputs() const { return instance_->outputs; }
  /// As in `abi::Instance`.
  const char* error() const { return instance_->error; }
  /// Whether the outputs will stay as they are for as long as the inputs do.
  bool is_idle() const { return period_ != 0; }

 private:
  /// The memory at an earlier edge.
  struct Snapshot {
    std::vector<std::byte> bytes;
    std::int64_t age = -1;  ///< in edges; negative if there is none
  };

  void look_for_period();
  void forget_past();

  const abi::Design& design_;
  std::unique_ptr<abi::Instance, void (*)(abi::Instance*)> instance_;
  std::int64_t stride_;        ///< edges between two looks at the memory
  std::int64_t to_next_look_;  ///< edges
  Snapshot last_look_;
  Snapshot anchor_;  ///< taken at ever longer intervals, as in Brent's search for a cycle
  std::int64_t anchor_lifetime_ = 0;
  std::int64_t period_ = 0;
  std::int64_t owed_ = 0;  ///< what is left of the skipped edges, after whole periods
};

}  // namespace gammatwin
