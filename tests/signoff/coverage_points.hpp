#pragma once

#include <functional>

namespace gammatwin::test {

/// Takes in the counts of one core, which `write` puts into a file. As the program ends, it leaves
/// coverage.dat with the highest count that each point had in any one core. A sum would not do: a
/// bit that is tied high counts one toggle in every core.
void add_coverage(const std::function<void(const char* path)>& write);

}  // namespace gammatwin::test
