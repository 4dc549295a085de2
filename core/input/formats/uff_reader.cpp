// Universal files: frequency response functions (dataset 58) and units (dataset 164).
#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <utility>

#include "input/formats/frf_reader.h"
#include "input/formats/frf_units.h"
#include "input/units.h"
#include "support/conversions.h"
#include "support/motions.h"
#include "support/text.h"

namespace whorl {
namespace {

constexpr size_t largest_universal_file = 256U << 20U;  // bytes

/// A reader for text in fixed columns, with blocks of binary data between the lines.
class UffCursor {
 public:
  UffCursor(std::string_view bytes, std::string file) : rest_(bytes), where_{std::move(file)} {}

  [[nodiscard]] bool at_end() const { return rest_.empty(); }
  [[nodiscard]] const Location& where() const { return where_; }
  [[noreturn]] void fail(const std::string& cause) const { throw InputError(where_, cause); }

  std::string_view next_line() {
    if (at_end()) fail("the file ends within a dataset");
    line_ = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(line_.size() + 1, rest_.size()));
    ++where_.line;
    return line_;
  }
  /// Takes the binary data up to the end of the dataset. Its length in bytes must be one of `counts`.
  std::string_view take(std::initializer_list<size_t> counts) {
    for (const size_t count : counts) {
      if (count > rest_.size() || !trim(rest_.substr(count, 10)).starts_with("-1")) continue;
      return std::exchange(rest_, rest_.substr(count)).substr(0, count);
    }
    fail("the file ends within a dataset, or the size of the dataset does not match its number of points");
  }

  /// Returns a field of the current line.
  [[nodiscard]] std::string text(size_t column, size_t width) const {
    return trim(line_.substr(std::min(column, line_.size()), width));
  }
  [[nodiscard]] double number(size_t column, size_t width) const {
    const std::string word = text(column, width);
    const std::optional<double> value = parse_number(replace_all(lower_case(word), "d", "e"));
    if (!value || !std::isfinite(*value))
      fail(fmt::format("expected a number in columns {} to {}", column + 1, column + width));
    return *value;
  }
  [[nodiscard]] int integer(size_t column, size_t width) const {
    return text(column, width).empty() ? 0 : static_cast<int>(std::clamp(number(column, width), -2e9, 2e9));
  }

 private:
  std::string_view rest_;
  std::string_view line_;
  Location where_;
};

/// How many of a file's units make a metre and a newton.
struct UffUnits {
  double length = 1;
  double force = 1;
  bool given = false;
};

struct UffAxis {
  int type = 0;
  std::string unit;
};

UffAxis read_axis(UffCursor& cursor) {
  cursor.next_line();
  const std::string unit = decode_text(cursor.text(47, 40)).value_or("");
  return {cursor.integer(0, 10), lower_case(unit) == "none" ? "" : unit};
}

/// Reads the node and direction of a response or reference, and returns the sign of the direction.
int read_end(const UffCursor& cursor, size_t column, Receptance::End& end) {
  const int direction = cursor.integer(column + 21, 4);
  if (std::abs(direction) > 6) cursor.fail("expected a direction from -6 to 6");
  end = {cursor.integer(column + 11, 10), std::abs(direction) - 1};
  return direction < 0 ? -1 : 1;
}

/// Fortran's fields need no space between them, so a number ends where the next one's sign starts.
std::vector<double> read_text_values(UffCursor& cursor, size_t count) {
  std::vector<double> values;
  while (values.size() < count) {
    const std::string line = replace_all(lower_case(cursor.next_line()), "d", "e");
    if (trim(line) == "-1")
      cursor.fail(fmt::format("the dataset ends after {} of its {} numbers", values.size(), count));
    for (size_t start = line.find_first_not_of(" \t\r"); start != std::string::npos;) {
      size_t end = start + 1;
      while (end < line.size() && !std::isspace(static_cast<unsigned char>(line[end])) &&
             (line[end] != '-' || line[end - 1] == 'e'))
        ++end;
      const std::optional<double> value = parse_number(line.substr(start, end - start));
      if (!value) cursor.fail("expected numbers");
      values.push_back(*value);
      start = line.find_first_not_of(" \t\r", end);
    }
  }
  return values;
}

/// Decodes binary values. In double precision, some programs write an unevenly spaced frequency with four bytes and
/// others with eight; the size of the block shows which.
std::vector<double> read_binary_values(const UffCursor& cursor, std::string_view bytes, size_t points, size_t each,
                                       size_t width, bool swapped) {
  const size_t first_width = each == 3 && bytes.size() == 20 * points ? 4 : width;
  if (bytes.size() != points * (first_width + (each - 1) * width))
    cursor.fail(fmt::format("{} bytes cannot hold {} points", bytes.size(), points));
  std::vector<double> values;
  while (!bytes.empty()) {
    std::string raw(bytes.substr(0, values.size() % each == 0 ? first_width : width));
    bytes.remove_prefix(raw.size());
    if (swapped) std::ranges::reverse(raw);
    float single = 0;
    std::memcpy(raw.size() == 4 ? static_cast<void*>(&single) : &values.emplace_back(), raw.data(), raw.size());
    if (raw.size() == 4) values.push_back(single);
  }
  return values;
}

/// The format's data types: 0 is unknown and 1 general, 9 and 13 are forces, and 18 is frequency. A function over
/// time, speed or order, or the ratio of two sensors, is no receptance.
void check_data_types(const std::array<UffAxis, 3>& axes, const FrfHints& hints, const Location& where) {
  const auto& [abscissa, motion, load] = axes;
  if (abscissa.type > 1 && abscissa.type != 18)
    throw InputError(where, fmt::format("its abscissa has data type {}, which is not frequency (18)", abscissa.type));
  if (hints.unit.empty() && load.type > 1 && load.type != 9 && load.type != 13)
    throw InputError(
        where,
        fmt::format(
            R"(its denominator has data type {}, which is not a force (9 or 13), so it is no receptance; if the file is wrong about that, give unit, such as "g/N")",
            load.type));
}

/// Determines the unit of a function: from the user's `unit` if given, else from the axis labels, else from the data
/// types and the file's system of units.
FrfUnit unit_of(const std::array<UffAxis, 3>& axes, const Receptance& function, const UffUnits& units,
                const FrfHints& hints, const Location& where, Warnings& warnings) {
  const auto& [abscissa, motion, load] = axes;
  const int derivatives = motion.type == 8 ? 0 : motion.type == 11 ? 1 : motion.type == 12 ? 2 : -1;
  if (!hints.unit.empty() || !motion.unit.empty()) {
    std::optional<FrfUnit> unit = parse_frf_unit(hints.unit.empty() ? motion.unit : hints.unit, function);
    if (!unit && hints.unit.empty()) unit = parse_frf_unit(fmt::format("({})/({})", motion.unit, load.unit), function);
    if (!unit)
      throw InputError(where, fmt::format(R"("{}" is no unit of motion over force; give unit, such as "g/N")",
                                          hints.unit.empty() ? motion.unit + " over " + load.unit : hints.unit));
    if (hints.unit.empty() && derivatives >= 0 && derivatives != unit->derivatives)
      throw InputError(where, fmt::format(R"(its unit, {}, does not suit its data type, {}; give unit, such as "g/N")",
                                          motion.unit, motion.type));
    return *unit;
  }
  if (derivatives < 0)
    throw InputError(
        where, R"(it does not say whether it is a displacement, velocity or acceleration; give unit, such as "g/N")");
  if (!units.given)
    warnings.add(where.file, where.file +
                                 " names no units, so Whorl assumes SI units, as the format specifies; if the values "
                                 "are in g or mm, give unit");
  return {derivatives, units.force * (function.reference.motion >= motion::rx ? units.length : 1) /
                           (function.response.motion >= motion::rx ? 1 : units.length)};
}

/// Reads a dataset 58, starting just after its number. Other function types, such as coherence, give an empty result.
std::optional<Receptance> read_function(UffCursor& cursor, const UffUnits& units, const FrfHints& hints,
                                        Warnings& warnings) {
  const Location start = cursor.where();
  const bool binary = lower_case(cursor.text(6, 1)) == "b";
  const bool swapped = binary && (cursor.integer(7, 6) == 2) != (std::endian::native == std::endian::big);
  if (binary && cursor.integer(13, 6) != 2) cursor.fail("only IEEE 754 numbers can be read");
  const size_t byte_count = binary ? std::max(cursor.integer(31, 12), 0) : 0;
  for (int record = 1; record <= 6; ++record) cursor.next_line();
  const bool is_response = cursor.integer(0, 5) == 4;
  Receptance function;
  const int sign = read_end(cursor, 30, function.response) * read_end(cursor, 55, function.reference);
  cursor.next_line();
  const int form = cursor.integer(0, 10);
  const size_t points = std::max(cursor.integer(10, 10), 0);
  const bool even = cursor.integer(20, 10) == 1;
  const double first = even ? cursor.number(30, 13) : 0;
  const double spacing = even ? cursor.number(43, 13) : 0;
  const std::array axes{read_axis(cursor), read_axis(cursor), read_axis(cursor)};
  cursor.next_line();
  const size_t each = (form >= 5 ? 2 : 1) + (even ? 0 : 1);
  const size_t width = form == 2 || form == 5 ? 4 : 8;
  // Some writers declare a wrong size.
  const std::string_view bytes =
      binary ? cursor.take({byte_count, points * each * width, points * (each * width - 4)}) : "";
  if (!is_response) return std::nullopt;
  if (form != 5 && form != 6) throw InputError(start, "this function has no phase; expected complex values");
  const std::vector<double> numbers = binary ? read_binary_values(cursor, bytes, points, each, width, swapped)
                                             : read_text_values(cursor, each * points);
  check_data_types(axes, hints, start);
  double rate = 0;
  try {
    rate = to_si(1, axes[0].unit.empty() ? "Hz" : axes[0].unit, "rad/s");
  } catch (const UnitError& error) {
    throw InputError(start, std::string("its frequencies: ") + error.what());
  }
  for (size_t i = 0; i < points; ++i) {
    function.frequencies.push_back(rate * (even ? first + spacing * i : numbers[each * i]));
    function.values.emplace_back(sign * numbers[each * i + each - 2], sign * numbers[each * i + each - 1]);
  }
  convert_to_receptance(unit_of(axes, function, units, hints, start, warnings), function, start);
  return function;
}

}  // namespace

std::vector<Receptance> read_uff(const std::filesystem::path& path, const FrfHints& hints, Warnings& warnings) {
  const std::string bytes = read_file(path, largest_universal_file);
  UffCursor cursor(std::string_view(bytes).substr(bytes.starts_with("\xEF\xBB\xBF") ? 3 : 0), path.string());
  UffUnits units;
  std::vector<Receptance> functions;
  while (!cursor.at_end()) {
    if (trim(cursor.next_line()) != "-1" || cursor.at_end()) continue;
    cursor.next_line();
    const int dataset = cursor.integer(0, 6);
    if (dataset == 164) {
      for (int record = 1; record <= 2; ++record) cursor.next_line();
      units = {cursor.number(0, 25), cursor.number(25, 25), true};
      if (units.length <= 0 || units.force <= 0) cursor.fail("expected positive unit factors");
    }
    if (auto function = dataset == 58 ? read_function(cursor, units, hints, warnings) : std::nullopt)
      functions.push_back(std::move(*function));
    while (!cursor.at_end() && trim(cursor.next_line()) != "-1") continue;
  }
  if (functions.empty())
    throw InputError({path.string()}, "it holds no frequency response function (dataset 58, function type 4)");
  return functions;
}

std::vector<Receptance> read_receptances(const std::filesystem::path& path, const FrfHints& hints, Warnings& warnings) {
  const std::string start = read_file(path, largest_universal_file).substr(0, 200);
  const bool universal =
      trim(split(trim(start.substr(start.starts_with("\xEF\xBB\xBF") ? 3 : 0)), '\n').front()) == "-1";
  return universal ? read_uff(path, hints, warnings) : read_frf_table(path, hints, warnings);
}

}  // namespace whorl
