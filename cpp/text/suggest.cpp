#include "cpp/text/suggest.hpp"

#include <algorithm>

namespace gammatwin {
namespace {

/// Insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector edits(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      std::size_t& least = edits[i][j];
      least = i + j;
      if (i == 0 || j == 0) continue;
      least = std::min({edits[i - 1][j] + 1, edits[i][j - 1] + 1,
                        edits[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        least = std::min(least, edits[i - 2][j - 2] + 1);
      }
    }
  }
  return edits[a.size()][b.size()];
}

std::string without_dashes(std::string_view word) {
  return lower_case(word.substr(std::min(word.find_first_not_of('-'), word.size())));
}

}  // namespace

std::string did_you_mean(std::string_view word, const std::vector<std::string>& names) {
  constexpr std::size_t longest_name = 64;
  const std::string typed = without_dashes(word.substr(0, longest_name));
  const std::size_t tolerated = std::clamp<std::size_t>((typed.size() + 1) / 3, 1, 3);
  std::size_t best = tolerated;
  std::vector<std::string> closest;
  for (const std::string& name : names) {
    const std::string known = without_dashes(name);
    std::size_t distance = edit_distance(typed, known);
    if (distance >= std::max(typed.size(), known.size())) continue;
    if (std::min(typed.size(), known.size()) >= 3 &&
        (known.starts_with(typed) || typed.starts_with(known))) {
      distance = std::min(distance, tolerated);
    }
    if (distance < best) closest.clear();
    best = std::min(best, distance);
    if (distance == best) closest.push_back(in_quotes(name));
  }
  return closest.empty() ? "" : "; did you mean " + alternatives(closest) + '?';
}

std::string suggest_or_list(std::string_view word, const std::vector<std::string>& names) {
  const std::string suggestion = did_you_mean(word, names);
  return suggestion.empty() ? "; use " + alternatives(names) : suggestion;
}

}  // namespace gammatwin
