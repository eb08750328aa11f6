#include "tests/signoff/coverage_points.hpp"

#include <algorithm>
#include <fstream>
#include <mutex>
#include <string>
#include <unordered_map>

namespace gammatwin::test {
namespace {

constexpr const char* file_name = "coverage.dat";

struct Points {
  ~Points() {
    std::ofstream file(file_name);
    file << "# SystemC::Coverage-3\n";
    for (const auto& [point, count] : highest) file << point << ' ' << count << '\n';
  }

  std::mutex mutex;
  std::unordered_map<std::string, unsigned long> highest;
} points;

}  // namespace

void add_coverage(const std::function<void(const char* path)>& write) {
  const std::scoped_lock lock(points.mutex);
  write(file_name);
  std::ifstream file(file_name);
  for (std::string line; std::getline(file, line);) {
    if (!line.starts_with("C ")) continue;
    const std::size_t gap = line.rfind(' ');
    unsigned long& count = points.highest[line.substr(0, gap)];
    count = std::max(count, std::stoul(line.substr(gap)));
  }
}

}  // namespace gammatwin::test
