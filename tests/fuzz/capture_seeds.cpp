// capture_seeds FOLDER: writes a small recording in each format, for the fuzzer to start from.

#include <filesystem>
#include <fstream>

#include "tests/capture/reading.hpp"

int main(int argc, char** argv) {
  using namespace gammatwin::test;
  if (argc != 2) return 2;
  const Drawing drawing(sample_traffic);
  ZipMembers session = as_session(drawing, {.hertz = 4'000'000, .chunk_bytes = 8'000});
  const std::map<std::string, std::string> seeds{
      {"vcd", as_vcd(drawing)},
      {"levels", as_level_table(drawing)},
      {"frames", as_frame_table(drawing)},
      {"packets", as_packet_table(drawing)},
      {"version1", zipped(as_session(drawing, {.hertz = 4'000'000}))},
      {"version2", zipped(session)},
      {"members", session["metadata"] + "\f\f" + session["logic-1-1"]}};
  for (const auto& [name, bytes] : seeds) {
    if (!(std::ofstream(std::filesystem::path(argv[1]) / name) << bytes)) return 1;
  }
}
