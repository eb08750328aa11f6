#pragma once

#include <stdexcept>

namespace gammatwin {

/// Bad usage, bad input or a file that cannot be used: exit status 2. The text is for the user,
/// and names the place, the cause and the likely fix.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace gammatwin
