#include "input/fields.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "input/input_errors.h"
#include "input/variables.h"
#include "support/text.h"

namespace whorl {
namespace {

using Kind = Parameter::Kind;

constexpr int longest_list = 100000;

std::string shown(const Node& node) {
  switch (node.kind) {
    case Node::Kind::number:
      return fmt::format("{}", node.number);
    case Node::Kind::text:
      return "\"" + replace_all(node.text, "\n", "\\n") + "\"";
    case Node::Kind::flag:
      return node.number != 0 ? "true" : "false";
    case Node::Kind::list:
      return node.items.empty() ? "an empty list" : "a list";
    case Node::Kind::table:
      break;
  }
  return "a table";
}

[[noreturn]] void reject(const Node& node, const std::string& path, const std::string& cause) {
  throw InputError(node.where, fmt::format("{} is {}; {}", path, shown(node), cause));
}

std::vector<double> read_range(const Parameter& parameter, const Node& node, const std::string& path,
                               const PressureDatum& datum) {
  Schema schema{"range", ""};
  for (const char* end : {"from", "to"}) schema.other(end, parameter.help).required();
  schema.integer("count", "").required().at_least(2).at_most(longest_list);
  schema.choice("spacing", {"linear", "log"}, "").defaults_to("linear");
  const Fields range(schema, node, path);
  const double from = read_number(parameter, range.node("from"), range.path_of("from"), datum);
  const double to = read_number(parameter, range.node("to"), range.path_of("to"), datum);
  const bool logarithmic = range.text("spacing") == "log";
  if (logarithmic && from * to <= 0) range.fail("spacing", "a logarithmic range cannot hold or cross zero");
  std::vector<double> values(range.integer("count"));
  for (size_t i = 0; i < values.size(); ++i) {
    const double fraction = static_cast<double>(i) / static_cast<double>(values.size() - 1);
    values[i] = logarithmic ? from * std::pow(to / from, fraction) : std::lerp(from, to, fraction);
  }
  values.back() = to;
  return values;
}

void read_list(const Parameter& parameter, const Node& node, const std::string& path, const PressureDatum& datum,
               std::vector<double>& values) {
  if (node.kind != Node::Kind::list) {
    values.push_back(read_number(parameter, node, path, datum));
    return;
  }
  if (node.items.empty()) reject(node, path, "expected at least one value");
  for (const Node& item : node.items) {
    if (item.items.size() != node.items.front().items.size()) reject(item, path, "its rows differ in length");
    read_list(parameter, item, path, datum, values);
  }
  if (values.size() > longest_list) reject(node, path, fmt::format("expected at most {} values", longest_list));
}

std::string read_word(const Parameter& parameter, const Node& node, const std::string& path) {
  if (node.kind != Node::Kind::text) {
    reject(node, path,
           parameter.words.empty() ? "expected text in quotes" : "expected one of: " + join(parameter.words));
  }
  if (parameter.words.empty()) return node.text;
  const auto found = std::ranges::find(parameter.words, lower_case(node.text), lower_case);
  if (found == parameter.words.end()) reject(node, path, suggest(node.text, parameter.words));
  return *found;
}

/// Infers the pressure datum from a key's name: a pressure is absolute, unless the name contains "gauge".
PressureDatum::Kind datum_of(const Parameter& parameter) {
  const std::string& name = parameter.name;
  if (name.find("gauge") != std::string::npos) return PressureDatum::Kind::gauge;
  return name.ends_with("pressure") || name.ends_with("pressures") ? PressureDatum::Kind::absolute
                                                                   : PressureDatum::Kind::none;
}

Node fallback_node(const Parameter& parameter, const Location& where) {
  Node node;
  node.where = where;
  node.kind = parameter.kind == Kind::flag ? Node::Kind::flag : Node::Kind::text;
  node.text = parameter.fallback;
  node.number = parameter.fallback == "true" ? 1 : 0;
  return node;
}

}  // namespace

double read_number(const Parameter& parameter, const Node& node, const std::string& path, const PressureDatum& datum) {
  if (node.kind != Node::Kind::number && node.kind != Node::Kind::text) reject(node, path, "expected a number");
  if (node.use && !node.use->parameter) *node.use = {parameter, datum};
  double number = 0;
  try {
    if (node.is_expression()) {
      number = node.variables ? node.variables->to_si(node.text, parameter.unit, datum)
                              : Variables().to_si(node.text, parameter.unit, datum);
      if (parameter.kind == Kind::integer && std::abs(number - std::round(number)) < 1e-9) number = std::round(number);
    } else {
      number = node.kind == Node::Kind::text ? to_si(node.text, parameter.unit, datum)
                                             : to_si(node.number, "", parameter.unit);
    }
  } catch (const UnitError& error) {
    reject(node, path, error.what());
  }
  if (parameter.kind == Kind::integer && (number != std::floor(number) || std::abs(number) > 2e9)) {
    reject(node, path,
           "expected a whole number" + (parameter.range_text().empty() ? "" : ", " + parameter.range_text()));
  }
  if (!parameter.allows(number)) {
    const bool bare = node.kind == Node::Kind::number && !parameter.unit.empty() && number > 0;
    reject(node, path, "expected " + parameter.range_text() + (bare ? " (a bare number is in SI units)" : ""));
  }
  if (std::abs(number) > 1e30) reject(node, path, "no physical quantity is that large");
  return number;
}

Fields::Fields(const Schema& schema, const Node& table, std::string path)
    : path_(std::move(path)), where_(table.where) {
  if (table.kind != Node::Kind::table) reject(table, path_, "expected a table with the keys " + join(schema.keys()));
  InputErrors errors;
  std::vector<std::string> misspelt;
  for (const Node& item : table.items) {
    if (schema.find(item.key) != nullptr) continue;
    errors.add({item.where, fmt::format("unknown key {}; {}", path_of(item.key), suggest(item.key, schema.keys()))});
    misspelt.push_back(probable_meaning(item.key, schema.keys()).value_or(""));
  }
  PressureDatum datum;
  const auto read_key = [&](const Parameter& parameter) {
    datum.kind = datum_of(parameter);
    if (const Node* node = table.find(parameter.name)) {
      errors.attempt([&] { read(parameter, *node, true, datum); });
    } else if (parameter.needed && std::ranges::count(misspelt, parameter.name) == 0) {
      errors.add({where_, trim(fmt::format("{} is missing. {}", path_of(parameter.name), parameter.help))});
    } else if (!parameter.fallback.empty()) {
      read(parameter, fallback_node(parameter, where_), false, datum);
    }
  };
  // The table's ambient pressure is read first, since its gauge pressures are measured from it.
  const Parameter* ambient = schema.find("ambient_pressure");
  if (ambient != nullptr) read_key(*ambient);
  if (has("ambient_pressure") && ambient->unit == "Pa") datum.ambient = number("ambient_pressure");
  for (const Parameter& parameter : schema.parameters) {
    if (&parameter != ambient) read_key(parameter);
  }
  errors.throw_if_any();
}

void Fields::read(const Parameter& parameter, const Node& node, bool given, const PressureDatum& datum) {
  const std::string path = path_of(parameter.name);
  Entry entry{node, given};
  if (parameter.kind == Kind::number || parameter.kind == Kind::integer) {
    entry.numbers = {read_number(parameter, node, path, datum)};
  } else if (parameter.kind == Kind::numbers && node.kind == Node::Kind::table) {
    entry.numbers = read_range(parameter, node, path, datum);
  } else if (parameter.kind == Kind::numbers) {
    read_list(parameter, node, path, datum, entry.numbers);
  } else if (parameter.kind == Kind::flag) {
    if (node.kind != Node::Kind::flag) reject(node, path, "expected true or false, without quotes");
    entry.numbers = {node.number};
  } else if (parameter.kind == Kind::choices && node.kind == Node::Kind::list && !node.items.empty()) {
    for (const Node& item : node.items) entry.words.push_back(read_word(parameter, item, path));
  } else if (parameter.kind != Kind::other) {
    entry.words = {read_word(parameter, node, path)};
  }
  entries_[parameter.name] = std::move(entry);
}

bool Fields::given(const std::string& key) const { return has(key) && entry(key).given; }

std::optional<double> Fields::optional_number(const std::string& key) const {
  return has(key) ? std::optional(number(key)) : std::nullopt;
}

void Fields::supply(const std::string& key, std::vector<double> numbers, const Location& where) {
  Node node;
  node.where = where;
  entries_[key] = Entry{node, true, std::move(numbers)};
}

const Fields::Entry& Fields::entry(const std::string& key) const {
  const auto found = entries_.find(key);
  if (found == entries_.end()) throw InputError(where_, path_of(key) + " is missing");
  return found->second;
}

std::string Fields::path_of(const std::string& key) const {
  return path_.empty() || key.empty() ? path_ + key : path_ + "." + key;
}

void Fields::fail(const std::string& key, const std::string& cause) const {
  throw InputError(has(key) ? node(key).where : where_, path_of(key) + ": " + cause);
}

}  // namespace whorl
