#include "cpp/text/csv.hpp"

#include <algorithm>

#include "cpp/text/strings.hpp"

namespace gammatwin {

// A quote that is never closed is an ordinary character, as Saleae writes that byte bare.
void split_cells(std::string_view line, char delimiter, std::vector<std::string_view>& cells) {
  cells.clear();
  for (std::size_t begin = 0; begin <= line.size();) {
    while (begin < line.size() && line[begin] == ' ') ++begin;
    std::size_t closed = begin;
    if (begin < line.size() && line[begin] == '"') {
      closed = line.find('"', begin + 1);
      while (closed != line.npos && line.substr(closed + 1).starts_with('"')) {
        closed = line.find('"', closed + 2);
      }
      if (closed == line.npos) closed = begin;
    }
    const std::size_t end = std::find(line.begin() + closed, line.end(), delimiter) - line.begin();
    cells.push_back(trimmed(closed > begin ? line.substr(begin + 1, closed - begin - 1)
                                           : line.substr(begin, end - begin)));
    begin = end + 1;
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
}

std::string column_key(std::string_view name) {
  std::string key = lower_case(name);
  std::erase_if(key, [](char letter) {
    return (letter & 0x80) == 0 && (letter < '0' || letter > '9') && (letter < 'a' || letter > 'z');
  });
  return key;
}

}  // namespace gammatwin
