#include "study/design/parameters.h"

#include <fmt/core.h>

#include <climits>

#include "input/case/overrides.h"
#include "input/variables.h"
#include "study/study.h"
#include "support/text.h"

namespace whorl {
namespace {

constexpr size_t max_parameters = 50;

/// Empty for a bare number or an expression.
std::string written_unit(const Node& node) {
  try {
    return node.kind == Node::Kind::text && !node.is_expression() ? split_quantity(node.text).unit : "";
  } catch (const UnitError&) {
    return "";  // reading it as a number reports that
  }
}

/// How one key is read, and its value in the case as written.
struct KeyFacts {
  KeyUse use;
  double nominal = NAN;

  [[nodiscard]] double read(const Node& node, const std::string& path) const {
    return read_number(*use.parameter, node, path, use.datum);
  }
};

/// A variable that is a bare number takes its dimension from the study's values.
KeyFacts facts_of_variable(const std::string& name, const Node& sample, const Node& root, const std::string& path) {
  InputErrors reported_elsewhere;
  try {
    const BaseQuantity value = Variables(*root.find("variables"), reported_elsewhere).value_of(name);
    const std::string unit = value.unit().empty() && written_unit(sample) != "%"
                                 ? to_base_units({1, written_unit(sample)}).unit()
                                 : value.unit();
    Parameter parameter;
    parameter.unit = unit == "s^-1 rad" ? "rad/s" : unit == "K^-1" ? "1/K" : unit;
    return {{parameter}, value.number};
  } catch (const UnitError& error) {
    throw InputError(sample.where, path + ": " + error.what());
  }
}

KeyFacts facts_of_key(const std::string& key, const Node& present, Node sample, Case base, Engine& engine,
                      const std::string& path) {
  const auto use = sample.use = std::make_shared<KeyUse>();
  set_key(base.root, key, sample);
  try {
    check_without_meshing(base, engine);
  } catch (const InputError&) {
    if (!use->parameter) throw;  // otherwise only this value may be at fault
  }
  if (!use->parameter) throw InputError(sample.where, path + ": the case does not read this key as a number");
  if (use->parameter->kind == Parameter::Kind::integer)
    throw InputError(sample.where, path + ": this key is a whole number; compare its values with a sweep");
  if (!present.items.empty())
    throw InputError(sample.where,
                     fmt::format("{}: the case has several values there; name one of them, as in {}.{}", path, key,
                                 present.kind == Node::Kind::list ? "1" : present.items.back().key));
  KeyFacts facts{*use};
  facts.use.parameter =
      Parameter{.name = "", .unit = use->parameter->unit, .help = "", .fallback = "", .words = {}};  // without limits
  if (present.kind != Node::Kind::table)
    facts.nominal = facts.read(present, key);
  else if (!use->parameter->fallback.empty())
    facts.nominal = facts.read(Node::of_text(use->parameter->fallback, sample.where), key);
  return facts;
}

void set_unit(StudyParameter& parameter, const std::vector<Node>& written, const KeyFacts& facts,
              const std::string& path) {
  const auto with_unit = std::ranges::find_if(written, [](const Node& node) { return !written_unit(node).empty(); });
  parameter.unit = with_unit != written.end() ? written_unit(*with_unit) : facts.use.parameter->unit;
  parameter.offset = facts.read(parameter.node_of(0), path);
  parameter.scale = facts.read(parameter.node_of(1), path) - parameter.offset;
  parameter.nominal = (facts.nominal - parameter.offset) / parameter.scale;
}

void read_search_range(const Fields& fields, const std::vector<KeyFacts>& facts, StudyParameter& parameter) {
  for (const KeyFacts& own : facts) {  // so that each of the joined keys checks the dimension
    parameter.from = own.read(fields.node("from"), fields.path_of("from"));
    parameter.to = own.read(fields.node("to"), fields.path_of("to"));
  }
  set_unit(parameter, {fields.node("from"), fields.node("to")}, facts.front(), fields.path_of("from"));
  for (double* end : {&parameter.from, &parameter.to})
    *end = *parse_number(fmt::format("{:.12g}", (*end - parameter.offset) / parameter.scale));
  if (!(parameter.to > parameter.from)) fields.fail("to", "expected a value above that of from");
  parameter.factors.resize(facts.size(), 1);
  parameter.shifts.resize(facts.size());
}

void read_distribution(const Fields& fields, const std::string& key, const Node& present,
                       const std::vector<KeyFacts>& facts, StudyParameter& parameter) {
  const Node& node = fields.node(key);
  const bool is_relative = written_unit(node) == "%";
  for (size_t i = 0; i < facts.size(); ++i) {
    if (std::isnan(facts[i].nominal))
      fields.fail(key, "the case gives " + parameter.keys[i] + " no value to vary about");
    if (!is_relative) static_cast<void>(facts[i].read(node, fields.path_of(key)));
    if (is_relative && (facts[i].use.parameter->unit.empty() || facts[i].use.parameter->unit == "K"))
      fields.fail(key, "a percentage of this key could be meant in two ways; give the amount itself");
  }
  set_unit(parameter, {is_relative ? present : node}, facts.front(), fields.path_of(key));
  const double width = is_relative
                           ? split_quantity(node.text).number / 100 * std::abs(parameter.nominal)
                           : (facts.front().read(node, fields.path_of(key)) - parameter.offset) / parameter.scale;
  if (!(width > 0)) fields.fail(key, "expected more than 0");
  parameter.spread = key == "plus_minus" ? StudyParameter::Spread::uniform : StudyParameter::Spread::normal;
  parameter.from = parameter.nominal - width;
  parameter.to = parameter.nominal + width;
  for (const KeyFacts& own : facts) {
    const double nominal = parameter.nominal + (own.nominal - facts.front().nominal) / parameter.scale;
    parameter.factors.push_back(is_relative ? std::abs(nominal / parameter.nominal) : 1);
    parameter.shifts.push_back(nominal - parameter.factors.back() * parameter.nominal);
  }
}

StudyParameter read_parameter(const Node& entry, const Schema& schema, const std::string& path, const Case& base,
                              const CaseContext& context) {
  const Fields fields(schema, entry, path);
  const bool is_range = fields.has("from");
  if (!is_range && fields.has("plus_minus") == fields.has("standard_deviation"))
    fields.fail("plus_minus", "give either plus_minus or standard_deviation");
  const std::string own = is_range ? "to" : fields.has("plus_minus") ? "plus_minus" : "standard_deviation";
  const Node& sample = fields.node(own);
  StudyParameter parameter{entry.key, entry.where};
  std::vector<KeyFacts> facts;
  std::vector<Node> present;
  for (const std::string& key : split(entry.key, ',')) {
    Node resolved = context.root;
    visit_key(resolved, trim(key), entry.where, [&](const Node& node, const std::string& single) {
      parameter.keys.push_back(single);
      present.push_back(node);
      facts.push_back(single.starts_with("variables.")
                          ? facts_of_variable(node.key, sample, context.root, path)
                          : facts_of_key(single, node, sample, base, context.engine, path));
    });
  }
  if (facts.empty()) throw InputError(entry.where, path + ": expected a key of the case file");
  if (is_range)
    read_search_range(fields, facts, parameter);
  else
    read_distribution(fields, own, present.front(), facts, parameter);
  return parameter;
}

}  // namespace

double StudyParameter::value_at(double coordinate) const {
  if (spread == Spread::normal) return (from + to + normal_quantile(coordinate) * (to - from)) / 2;
  return is_logarithmic() ? from * std::pow(to / from, coordinate) : std::lerp(from, to, coordinate);
}

double StudyParameter::coordinate_of(double value) const {
  return is_logarithmic() ? std::log(value / from) / std::log(to / from) : (value - from) / (to - from);
}

double StudyParameter::rounded(double value) const {
  const double step = std::pow(10, std::floor(std::log10(is_logarithmic() ? 1e-5 * value : 1e-6 * (to - from))));
  return std::clamp(*parse_number(fmt::format("{:.14g}", step * std::round(value / step))), from, to);
}

std::string StudyParameter::bound_at(double value) const {
  constexpr double near = 2e-3;
  return coordinate_of(value) < near ? "from" : coordinate_of(value) > 1 - near ? "to" : "";
}

Node StudyParameter::node_of(double value) const {
  if (!unit.empty()) return Node::of_text(fmt::format("{} {}", value, unit), where);
  return {Node::Kind::number, "", where, value, "", {}};
}

std::string StudyParameter::text(double value, int figures) const {
  return trim(with_figures(value, figures) + " " + unit);
}

std::string StudyParameter::words() const { return words_for_key(key); }

Design DesignSpace::design_at(const CubePoint& point) const {
  Design design(size());
  for (size_t i = 0; i < size(); ++i) design[i] = parameters[i].value_at(point[i]);
  return design;
}

Design DesignSpace::rounded(Design design) const {
  for (size_t i = 0; i < size(); ++i) design[i] = parameters[i].rounded(design[i]);
  return design;
}

CubePoint DesignSpace::nominal_point() const {
  CubePoint point(size());
  for (size_t i = 0; i < size(); ++i) {
    const StudyParameter& own = parameters[i];
    point[i] = std::isnan(own.nominal) ? 0.5 : own.coordinate_of(std::clamp(own.nominal, own.from, own.to));
  }
  return point;
}

Case DesignSpace::case_of(Case base, const Design& design) const {
  for (size_t i = 0; i < design.size(); ++i) {
    for (size_t k = 0; k < parameters[i].keys.size(); ++k)
      set_key(base.root, parameters[i].keys[k],
              parameters[i].node_of(parameters[i].factors[k] * design[i] + parameters[i].shifts[k]));
  }
  return base;
}

std::string DesignSpace::describe(const Design& design) const {
  std::vector<std::string> parts(size());
  for (size_t i = 0; i < size(); ++i) parts[i] = parameters[i].words() + " " + parameters[i].text(design[i]);
  return join(parts);
}

std::vector<Node> dotted_entries(const Node& table, const std::vector<std::string>& own) {
  std::vector<Node> entries;
  for (const Node& item : table.items) {
    const auto is_own = [&](const Node& member) {
      return member.kind != Node::Kind::table && std::ranges::count(own, member.key) > 0;
    };
    if (item.kind != Node::Kind::table || item.items.empty() || std::ranges::any_of(item.items, is_own)) {
      entries.push_back(item);
      continue;
    }
    for (Node& inner : dotted_entries(item, own)) {
      inner.key = fmt::format("{}.{}", item.key, inner.key);
      entries.push_back(std::move(inner));
    }
  }
  // TOML gathers keys that start alike, and results must keep the order in which they were written.
  std::ranges::stable_sort(entries, {},
                           [](const Node& entry) { return entry.where.line > 0 ? entry.where.line : INT_MAX; });
  return entries;
}

DesignSpace read_design_space(const Fields& fields, bool tolerances, const Case& base, const CaseContext& context) {
  Schema schema{"parameter", ""};
  for (const char* key : tolerances ? std::array{"plus_minus", "standard_deviation"} : std::array{"from", "to"})
    schema.other(key, "").needed = !tolerances;
  const Node& table = fields.node("parameters");
  const std::vector<Node> entries = dotted_entries(table, {"from", "to", "plus_minus", "standard_deviation"});
  if (table.kind != Node::Kind::table || entries.empty() || entries.size() > max_parameters)
    fields.fail(
        "parameters",
        fmt::format(R"(expected a table of 1 to {} keys, such as "bearing.front.kxx" = {})", max_parameters,
                    tolerances ? R"({ plus_minus = "10 N/um" })" : R"({ from = "100 N/um", to = "300 N/um" })"));
  DesignSpace space;
  std::vector<std::string> taken;
  for (const Node& entry : entries) {
    const std::string path = fields.path_of("parameters") + "." + entry.key;
    for (const std::string& key :
         space.parameters.emplace_back(read_parameter(entry, schema, path, base, context)).keys) {
      if (std::ranges::count(taken, key) > 0)
        throw InputError(entry.where, fmt::format("{}: {} is varied twice", path, key));
      taken.push_back(key);
    }
  }
  return space;
}

}  // namespace whorl
