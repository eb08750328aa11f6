#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <nlohmann/json.hpp>
#include <set>

#include <gammatwin/internal/family.hpp>

#include "cpp/text/encoding.hpp"
#include "cpp/text/error.hpp"
#include "cpp/text/quantity.hpp"
#include "cpp/text/strings.hpp"
#include "sim/bench/nvm/nvm.hpp"

namespace gammatwin {
namespace {

using nlohmann::json;

/// A value, and where in the file it is.
class Node {
 public:
  Node(const json& value, const std::string& file, std::string place = "")
      : value_(value), file_(file), place_(std::move(place)) {}

  [[noreturn]] void refuse(std::string_view cause) const {
    throw InputError(fmt::format("{}: {}{}{}", file_, place_, place_.empty() ? "" : " ", cause));
  }

  Node member(std::string_view key) const {
    if (!value_.is_object()) refuse("should be an object");
    const auto found = value_.find(std::string(key));
    if (found == value_.end()) refuse(fmt::format("lacks \"{}\"", key));
    return {*found, file_, fmt::format("{}{}{}", place_, place_.empty() ? "" : ".", key)};
  }

  /// Any other member would be lost at the next save.
  void allow_only(const std::vector<std::string_view>& keys) const {
    if (!value_.is_object()) refuse("should be an object");
    for (const auto& item : value_.items()) {
      if (std::ranges::find(keys, item.key()) == keys.end()) {
        refuse(fmt::format("has an unknown member {}", json(item.key()).dump()));
      }
    }
  }

  std::vector<Node> elements() const {
    if (!value_.is_array() || value_.empty()) refuse("should be a list that is not empty");
    std::vector<Node> nodes;
    for (const json& element : value_) {
      nodes.emplace_back(element, file_, fmt::format("{}[{}]", place_, nodes.size()));
    }
    return nodes;
  }

  std::string text() const { return value_.is_string() ? value_.get<std::string>() : ""; }
  std::string shown() const { return value_.dump(-1, ' ', /*ensure_ascii=*/true).substr(0, 40); }

  /// A JSON number, or a string such as "0x1f0".
  std::uint16_t number(std::uint16_t most = std::numeric_limits<std::uint16_t>::max()) const {
    const auto spelt = parse_integer(text());
    const double parsed = value_.is_number() ? value_.get<double>()
                          : spelt            ? static_cast<double>(*spelt)
                                             : -1;
    if (parsed < 0 || parsed > most || parsed != std::floor(parsed)) {
      refuse(fmt::format("is {}, but should be a whole number from 0 to {}", shown(), most));
    }
    return static_cast<std::uint16_t>(parsed);
  }

 private:
  const json& value_;
  const std::string& file_;
  std::string place_;
};

/// The library alone would let the last of two equal keys win, and nest without limit.
json parse_strictly(const std::string& text, const std::string& name) {
  constexpr int deepest = 16;
  std::vector<std::set<std::string>> keys;
  const auto watch = [&](int depth, json::parse_event_t event, json& parsed) {
    if (depth > deepest) throw InputError(name + ": is nested too deeply to be an NVM file");
    if (event == json::parse_event_t::object_start) keys.emplace_back();
    if (event == json::parse_event_t::object_end) keys.pop_back();
    if (event == json::parse_event_t::key && !keys.back().insert(parsed).second) {
      throw InputError(fmt::format("{}: has {} twice in one object", name, parsed.dump()));
    }
    return true;
  };
  // It would also take a zero byte for the end of the file.
  if (text.find('\0') != std::string::npos)
    throw InputError(name + ": is damaged: it has zero bytes");
  try {
    return json::parse(text, watch);
  } catch (const json::exception& error) {
    const std::string_view what = error.what();
    throw InputError(fmt::format("{}: is damaged, or not an NVM file: {:.200}", name,
                                 what.substr(what.find("] ") + 2)));
  }
}

ChipConfig parse_identity(const Node& chip) {
  const Node part = chip.member("part");
  const auto parts = all_parts();
  const auto found = std::ranges::find(parts, lower_case(part.text()), &PartInfo::name);
  if (found == parts.end()) part.refuse(fmt::format("is {}, which is no known part", part.shown()));

  const Node address = chip.member("address");
  for (const bool a0 : {false, true}) {
    const ChipConfig config{.part = found->part, .a0 = a0};
    if (bus_address(config) == address.number()) return config;
  }
  address.refuse(fmt::format("is {}, which a {} cannot have", address.shown(), found->name));
}

StoredChip parse_stored_chip(const Node& chip) {
  chip.allow_only({"part", "address", "words"});
  StoredChip stored{parse_identity(chip)};
  const PartInfo& part = info(stored.config.part);
  const Node words = chip.member("words");
  std::vector<std::string_view> names;
  for (const WordInfo& word : part.words) names.push_back(word.name);
  words.allow_only(names);
  for (std::size_t index = 0; index < names.size(); ++index) {
    const Node word = words.member(names[index]);
    word.allow_only({"code", "burns"});
    const Node burns = word.member("burns");
    stored.mtp[index] = {Code{word.member("code").number(part.full_scale.value)},
                         info(part.family).one_time
                             ? burns.number(static_cast<std::uint16_t>(part.rated_burns))
                             : burns.number()};
  }
  return stored;
}

}  // namespace

Nvm parse_nvm(std::string_view bytes, const std::string& name) {
  const std::string text = decode_text(bytes);
  if (text.find_first_not_of(" \t\r\n") == std::string::npos) {
    throw InputError(name +
                     ": is empty; to start from factory values, name a file that does not exist");
  }
  const json document = parse_strictly(text, name);
  const Node root(document, name);
  if (!document.contains("format") || root.member("format").text() != nvm_format) {
    root.refuse(fmt::format("is not an NVM file: it lacks \"format\": \"{}\"", nvm_format));
  }
  const unsigned version = root.member("version").number();
  if (version != nvm_version) {
    root.refuse(fmt::format("has version {}, and this gammatwin reads version {}{}", version,
                            nvm_version, version > nvm_version ? "; use a newer gammatwin" : ""));
  }
  root.allow_only({"format", "version", "chips"});

  Nvm nvm{name, {}};
  std::set<std::uint8_t> addresses;
  for (const Node& chip : root.member("chips").elements()) {
    nvm.chips.push_back(parse_stored_chip(chip));
    if (!addresses.insert(bus_address(nvm.chips.back().config)).second) {
      chip.refuse("has the address of an earlier chip");
    }
  }
  return nvm;
}

}  // namespace gammatwin
