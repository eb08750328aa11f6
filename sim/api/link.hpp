#pragma once

#include <memory>

#include "sim/api/text_options.hpp"
#include "sim/hosts/port/calls.hpp"

namespace gammatwin {

/// How a `Twin` reaches the port of its bench.
class Link {
 public:
  virtual ~Link() = default;

  virtual port::Answer call(const port::Call& call) = 0;
  virtual port::View view() = 0;
  /// After the host has left: writes the `report`, and gives whether the bench has found all well.
  virtual bool conclude(std::string& report) = 0;
};

/// To a bench of its own. Both of these throw `InputError`.
std::unique_ptr<Link> make_private_link(const TwinSettings& settings);
/// To the bench of the run that this process is under.
std::unique_ptr<Link> make_run_link(const TwinSettings& settings);

}  // namespace gammatwin
