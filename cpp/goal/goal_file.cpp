#include "cpp/goal/goal_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cpp/goal/goal_cells.hpp"
#include "cpp/text/csv.hpp"
#include "cpp/text/error.hpp"
#include "cpp/text/file.hpp"
#include "cpp/text/quantity.hpp"
#include "cpp/text/strings.hpp"

namespace gammatwin {
namespace {

using namespace goal_cells;
using Cells = std::vector<std::string_view>;

constexpr std::size_t largest_goal_file = std::size_t{1} << 20;

struct SheetRow {
  std::size_t line;
  Cells cells;
};

/// The rows that have something in them. A quoted cell may go on over several lines.
std::vector<SheetRow> split_rows(std::string_view text, char delimiter) {
  std::vector<SheetRow> rows;
  for (std::size_t begin = 0, line = 1; begin < text.size();) {
    std::size_t end = std::min(text.find('\n', begin), text.size());
    const std::size_t quote = text.substr(0, end).rfind('"');
    if (std::count(text.begin() + begin, text.begin() + end, '"') % 2 == 1 &&
        (quote == begin || text[quote - 1] == delimiter) && text.find('"', end) != text.npos) {
      end = std::min(text.find('\n', text.find('"', end)), text.size());
    }
    const std::string_view whole = text.substr(begin, end - begin);
    SheetRow row{line, {}};
    split_cells(trimmed(whole).starts_with('#') ? "" : whole.substr(0, whole.find(" # ")),
                delimiter, row.cells);
    if (!row.cells.empty()) rows.push_back(std::move(row));
    line += 1 + std::ranges::count(whole, '\n');
    begin = end + 1;
  }
  return rows;
}

/// The cell that says which register the row is for: a name, or failing that an address.
std::optional<std::size_t> register_column(const Cells& cells) {
  const auto is_name = [](std::string_view cell) { return register_name(cell).has_value(); };
  if (const auto name = std::ranges::find_if(cells, is_name); name != cells.end()) {
    return name - cells.begin();
  }
  const bool by_address = lower_case(cells.front()).starts_with("0x") && cells.size() == 2;
  return by_address ? std::optional<std::size_t>{0} : std::nullopt;
}

bool has_value(const SheetRow& row) { return std::ranges::any_of(row.cells, is_numeric); }

bool is_goal_row(const SheetRow& row) {
  return row.cells.size() > 1 && register_column(row.cells) && has_value(row);
}

bool could_be_header(const SheetRow& row) {
  const auto is_name = [](std::string_view cell) { return register_name(cell).has_value(); };
  return row.cells.size() > 1 && !has_value(row) && std::ranges::none_of(row.cells, is_name);
}

/// With the delimiter that makes the most rows of a register and a value.
std::vector<SheetRow> split_sheet(std::string_view text) {
  std::vector<SheetRow> best = split_rows(text, '\t');
  for (const char delimiter : {';', '|', ',', '=', ':', ' '}) {
    std::vector<SheetRow> rows = split_rows(text, delimiter);
    if (std::ranges::count_if(rows, is_goal_row) <= std::ranges::count_if(best, is_goal_row)) {
      continue;
    }
    best = std::move(rows);
  }
  return best;
}

/// Whether the row states a supply, as `AVDD,17.5` and `VREF = 17.2 V` do.
bool take_supply(const Cells& row, GoalTable& table) {
  Cells cells;
  for (const std::string_view cell : row)
    std::ranges::copy(split(cell, "=:"), back_inserter(cells));
  if (cells.size() < 2 || !is_numeric(cells[1])) return false;
  const std::string key = column_key(cells[0].substr(0, cells[0].find_first_of("([")));
  const bool is_avdd = key == "avdd" || key == "vavdd";
  if (!is_avdd && key != "ref" && key != "vref") return false;
  const bool in_millivolts = notation_of_heading(cells[0]) == Notation::millivolts ||
                             (cells.size() > 2 && unit_in(cells[2]) == Notation::millivolts);
  const GoalValue value =
      parse_value(cells[1], in_millivolts ? Notation::millivolts : Notation::volts);
  const Voltage* const level = std::get_if<Voltage>(&value);
  std::optional<Voltage>& supply = is_avdd ? table.avdd : table.ref;
  const bool has_split_decimals = cells.size() > 2 && is_numeric(cells[2]);
  if (level == nullptr || *level == Voltage{} || supply.value_or(*level) != *level ||
      has_split_decimals) {
    throw InputError(in_quotes(trimmed(cells[0])) + " needs one voltage, like 17.5 V");
  }
  supply = *level;
  return true;
}

class GoalReader {
 public:
  GoalReader(std::string_view bytes, const std::string& name)
      : name_(name), text_(decode_text(bytes)), rows_(split_sheet(text_)) {}

  GoalTable read() {
    if (text_.find('\0') != std::string::npos) {
      throw InputError(name_ + ": this is not a text file; save the sheet as CSV");
    }
    if (std::ranges::none_of(rows_, is_goal_row)) {
      throw InputError(name_ + ": no row has a register and its value; write one to a row, like " +
                       "'gma1,0x3c0' or 'vcom,7.75 V'");
    }
    GoalTable table{name_, {}};
    std::erase_if(rows_, [&](const SheetRow& row) {
      return at_line(row, [&] { return take_supply(row.cells, table); });
    });
    take_header();
    // Footnotes and the headings of sections
    std::erase_if(rows_, [](const SheetRow& row) {
      return !register_column(row.cells) && !has_value(row) && row.cells.size() == 1;
    });
    fill_units_down();
    for (const SheetRow& row : rows_) {
      table.rows.push_back(at_line(row, [&] { return read_row(row.cells); }));
      table.rows.back().place = place_of(row);
    }
    return table;
  }

 private:
  std::string place_of(const SheetRow& row) const { return fmt::format("{}:{}", name_, row.line); }

  /// Puts the row's place before any error of `action`.
  template <typename Action>
  std::invoke_result_t<Action> at_line(const SheetRow& row, Action action) const {
    try {
      return action();
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", place_of(row), error.what()));
    }
  }

  /// Drops the header and the titles above it. With no header, a row with a value is no title: it
  /// may be a register that is spelt wrongly.
  void take_header() {
    const auto first_goal = std::ranges::find_if(rows_, is_goal_row);
    const auto last =
        std::find_if(std::reverse_iterator(first_goal), rows_.rend(), could_be_header);
    if (last == rows_.rend()) return;
    std::vector<Cells> header{last->cells};
    const auto above = std::next(last);
    if (std::ranges::all_of(last->cells, is_unit_label) && above != rows_.rend() &&
        could_be_header(*above)) {
      header.push_back(above->cells);
    }
    rows_.erase(rows_.begin(), last.base());
    for (const Cells& cells : header) {
      headings_.resize(std::max(headings_.size(), cells.size()));
      for (std::size_t column = 0; column < cells.size(); ++column) {
        headings_[column] += fmt::format(" {}", cells[column]);
      }
      std::erase_if(rows_, [&](const SheetRow& row) { return row.cells == cells; });  // each page's
    }
  }

  /// A cell that is merged over several rows is saved in the first of them.
  void fill_units_down() {
    for (std::size_t row = 1; row < rows_.size() && !headings_.empty(); ++row) {
      const Cells& above = rows_[row - 1].cells;
      Cells& cells = rows_[row].cells;
      for (std::size_t column = 0; column < above.size(); ++column) {
        if (!unit_in(above[column])) continue;
        cells.resize(std::max(cells.size(), column + 1));
        if (cells[column].empty()) cells[column] = above[column];
      }
    }
  }

  Notation heading_of(std::size_t column) const {
    return column < headings_.size() ? notation_of_heading(headings_[column]) : Notation::unstated;
  }

  GoalTable::Row read_row(const Cells& cells) const {
    const std::optional<std::size_t> named = register_column(cells);
    if (!named) {
      const auto text = std::ranges::find_if(
          cells, [](std::string_view cell) { return !cell.empty() && !is_numeric(cell); });
      throw InputError(in_quotes(text != cells.end() ? *text : cells.front()) +
                       " is no register; name it like gma1, vcom or vcommax");
    }
    const std::string_view name = cells[*named];
    const std::size_t at = name.find('@');
    const std::size_t column = value_column(cells, *named);
    const std::optional<std::string> word = register_name(name);
    return {.place = {},
            .word = word ? *word : format_byte(parse_address(name.substr(0, at))),
            .chip_address =
                at == name.npos ? std::nullopt : std::optional{parse_address(name.substr(at + 1))},
            .value = value_at(cells, column)};
  }

  static std::uint8_t parse_address(std::string_view text) {
    const std::optional<std::uint64_t> address = parse_integer(trimmed(text));
    if (!address || *address > UINT8_MAX) throw InputError(in_quotes(text) + " is no address");
    return static_cast<std::uint8_t>(*address);
  }

  /// A code is exact, so it goes before a voltage.
  std::size_t value_column(const Cells& cells, std::size_t named) const {
    std::vector<std::size_t> codes;
    std::vector<std::size_t> voltages;
    for (std::size_t column = 0; column < cells.size(); ++column) {
      const Notation heading = heading_of(column);
      if (column == named || heading == Notation::address || heading == Notation::other) continue;
      // Without a heading, a number before the register may be its index or its address.
      if (!is_headed_goal(column) && (column < named || is_beside_goal(cells, column))) continue;
      if (cells[column].empty() || (heading == Notation::unstated && !is_numeric(cells[column]))) {
        continue;
      }
      if (column > named) check_not_decimals(cells, column);
      const bool is_code = std::holds_alternative<Code>(value_at(cells, column));
      (is_code ? codes : voltages).push_back(column);
    }
    const std::vector<std::size_t>& best = codes.empty() ? voltages : codes;
    if (best.empty()) {
      throw InputError(in_quotes(cells[named]) +
                       " has no code or voltage after it; write one like 0x3c0, 960 or 7.75 V");
    }
    for (const std::size_t column : best) {
      if (value_at(cells, column) == value_at(cells, best.front())) continue;
      throw InputError(
          fmt::format("either {} or {} could be the goal; keep one, or head the columns Address, "
                      "Code or Voltage",
                      in_quotes(cells[best.front()]), in_quotes(cells[column])));
    }
    return best.front();
  }

  bool is_headed_goal(std::size_t column) const {
    return column < headings_.size() && heads_goal(headings_[column]);
  }

  /// Whether the column has a heading, and the row a number under one that names the goal.
  bool is_beside_goal(const Cells& cells, std::size_t column) const {
    for (std::size_t other = 0; other < cells.size() && column < headings_.size(); ++other) {
      if (is_headed_goal(other) && is_numeric(cells[other])) return true;
    }
    return false;
  }

  /// `vcom,7,75 V`
  void check_not_decimals(const Cells& cells, std::size_t column) const {
    const auto is_digit = [](char letter) { return letter >= '0' && letter <= '9'; };
    const std::string_view whole = cells[column - 1];
    const bool follows_digits = !whole.empty() && whole.size() <= 2 &&
                                std::ranges::all_of(whole, is_digit) && *whole.end() == ',';
    if (column < headings_.size() || !follows_digits || cells[column].find('.') != whole.npos) {
      return;
    }
    throw InputError(fmt::format(
        "'{},{}' may be one number; with decimal commas, put semicolons between the cells", whole,
        cells[column]));
  }

  GoalValue value_at(const Cells& cells, std::size_t column) const {
    return parse_value(cells[column], unit_of(cells, column).value_or(notation_of(column)));
  }

  /// A unit in a cell of its own belongs to the one column that is headed as the goal, or else to
  /// the value before it, past any tolerances.
  std::optional<Notation> unit_of(const Cells& cells, std::size_t column) const {
    if (heading_of(column) == Notation::code || heading_of(column) == Notation::hex) return {};
    if (is_headed_goal(column) && std::ranges::count_if(headings_, heads_goal) == 1) {
      for (const auto& cell : cells) {
        if (const std::optional<Notation> unit = unit_in(cell)) return unit;
      }
      return {};
    }
    std::size_t next = column + 1;
    while (next < cells.size() && heading_of(next) == Notation::other) ++next;
    return next < cells.size() ? unit_in(cells[next]) : std::nullopt;
  }

  /// Where the heading does not settle it, the column's bare numbers do so together.
  Notation notation_of(std::size_t column) const {
    const Notation heading = heading_of(column);
    if (heading != Notation::unstated && heading != Notation::code) return heading;
    constexpr double most_volts = 22;
    bool has_decimals = false;
    bool could_be_volts = heading == Notation::unstated;
    for (const SheetRow& row : rows_) {
      if (column >= row.cells.size() || !is_bare(row.cells[column])) continue;
      const std::optional<double> number = bare_value(row.cells[column]);
      if (!number) return Notation::hex;
      has_decimals = has_decimals || row.cells[column].find_first_of(".,") != std::string::npos;
      could_be_volts = could_be_volts && *number <= most_volts;
    }
    return has_decimals && could_be_volts ? Notation::volts : Notation::code;
  }

  const std::string& name_;
  std::string text_;
  std::vector<SheetRow> rows_;  ///< views of `text_`
  std::vector<std::string> headings_;
};

}  // namespace

GoalTable parse_goal_table(std::string_view bytes, const std::string& name) {
  constexpr std::ptrdiff_t most_lines = 2'000;
  if (std::ranges::count(bytes, '\n') > most_lines ||
      std::ranges::count(bytes, '\r') > most_lines) {
    throw InputError(
        fmt::format("{}: a goal has at most {} lines; is this the right file?", name, most_lines));
  }
  return GoalReader(bytes, name).read();
}

std::optional<GoalTable> load_goal_table(const std::filesystem::path& path) {
  if (path.empty()) return std::nullopt;
  return parse_goal_table(read_file(path, largest_goal_file), path.string());
}

std::optional<GoalTable> load_goal_tables(std::span<const std::string> paths) {
  std::optional<GoalTable> all;
  for (const std::string& path : paths) {
    std::optional<GoalTable> table = load_goal_table(path);
    if (all && table) all->add(*table);
    if (!all) all = std::move(table);
  }
  return all;
}

}  // namespace gammatwin
