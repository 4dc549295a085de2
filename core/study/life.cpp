// The `life` analysis: the rating life of the rolling bearings over a duty cycle. Each step of the cycle is a `static`
// analysis of the case with that step's load added.
#include <fmt/core.h>

#include "analyses/common/analysis.h"
#include "analyses/common/model_description.h"
#include "input/case/case_schema.h"
#include "input/case/overrides.h"
#include "results/display.h"
#include "study/engine.h"
#include "support/conversions.h"

namespace whorl {
namespace {

struct DutyStep {
  std::string name;
  double share = 0;
  double speed = 0;
  Case loaded;
};

/// What the steps do to one bearing.
struct BearingWear {
  std::string name;
  std::vector<double> damages{};  ///< per hour of the whole cycle, from each step
  double weibull_slope = 0;       ///< 0 without a dynamic rating
  double static_safety = HUGE_VAL;
  double contact_safety = HUGE_VAL;

  /// The rule of Palmgren and Miner: the damages of the steps add up.
  [[nodiscard]] double life() const {
    return weibull_slope > 0 ? 1 / Vector::Map(damages.data(), std::ssize(damages)).sum() : NAN;
  }
};

Schema duty_schema() {
  Schema s{"duty",
           "One step of the duty cycle, written as `[[analysis.duty]]`. The case's own forces act in every step."};
  s.text("name", "Name of the step in the results.");
  s.number("share", "", "Share of the running time. The shares should sum to 1.").required().at_least(0);
  limit_rate(s.number("speed", "rad/s", "Spin speed.")).required();
  s.text("probe", "Name of the probe at which the step's further load acts.");
  for (int i = 0; i < 6; ++i)
    s.number(load_names.at(i), i < 3 ? "N" : "N m",
             fmt::format("{} {}.", i < 3 ? "Force along" : "Moment about", motion_names.at(i % 3)));
  return s;
}

Node& list_in(Node& root, const std::string& key) {
  if (root.find(key) == nullptr)
    set_key(root, key, {.kind = Node::Kind::list, .key = key, .where = root.where, .text = "", .items = {}});
  return *std::ranges::find(root.items, key, &Node::key);
}

/// A copy of the table with only these keys, and a name.
Node table_with(const Node& table, std::initializer_list<std::string_view> keys, const std::string& name) {
  Node copy = table;
  std::erase_if(copy.items, [&](const Node& item) { return std::ranges::count(keys, item.key) == 0; });
  set_key(copy, "name", Node::of_text(name, table.where));
  return copy;
}

DutyStep read_step(const NamedTable& source, const Fields& life, const CaseContext& context) {
  const Fields fields(duty_schema(), *source.table, life.path_of(source.path));
  DutyStep step{source.name, fields.number("share"), fields.number("speed"), {context.root, context.model.file}};
  if (std::ranges::any_of(load_names, [&](const char* key) { return fields.has(key); })) {
    const size_t probe = read_part(fields, "probe", names_of(context.model.probes), "probe");
    Node force = table_with(*tables_of(context.root, "probe")[probe].table, {"body", "at", "seat", "stand_off"},
                            "the load of " + source.name);
    for (const char* key : load_names) {
      if (fields.has(key)) force.items.push_back(fields.node(key));
    }
    list_in(step.loaded.root, "force").items.push_back(force);
  }
  Node analysis = table_with(*source.table, {"speed"}, "step");
  set_key(analysis, "type", Node::of_text("static", life.where()));
  for (const char* key : {"warm", "tolerance"}) {
    if (life.given(key)) analysis.items.push_back(life.node(key));
  }
  list_in(step.loaded.root, "analysis").items = {analysis};
  return step;
}

std::vector<BearingWear> wear_of(const std::vector<DutyStep>& steps, const std::vector<CaseOutcome>& outcomes) {
  std::vector<BearingWear> all;
  for (const std::string& name : outcomes.front().results.at("bearings").keys()) {
    BearingWear wear{name};
    bool is_rolling = false;
    for (size_t i = 0; i < steps.size(); ++i) {
      const Value& outputs = outcomes[i].results.at("bearings").at(name).at("outputs");
      const auto output = [&](const char* key, double otherwise) {
        return outputs.has(key) ? outputs.at(key).number() : otherwise;
      };
      is_rolling = is_rolling || outputs.has("static_rating_n") || outputs.has("rating_life_h");
      wear.damages.push_back(steps[i].share / output("rating_life_h", HUGE_VAL));
      wear.weibull_slope =
          std::max(wear.weibull_slope, output("weibull_slope", outputs.has("rating_life_h") ? 10.0 / 9 : 0));
      wear.static_safety = std::min(wear.static_safety, output("static_safety", HUGE_VAL));
      wear.contact_safety = std::min(wear.contact_safety, output("contact_safety", HUGE_VAL));
    }
    if (is_rolling) all.push_back(wear);
  }
  return all;
}

/// The time L that 90 % of spindles survive with all their bearings: the sum of (L / life)^slope is 1. The slopes are
/// nearly equal, so the fixed-point iteration gains two digits in each step.
double system_life(const std::vector<BearingWear>& rated) {
  double life = std::ranges::min(rated, {}, &BearingWear::life).life();
  for (int iteration = 0; iteration < 20 && std::isfinite(life); ++iteration) {
    double sum = 0;
    for (const BearingWear& wear : rated) sum += std::pow(life / wear.life(), wear.weibull_slope);
    life *= std::pow(sum, -0.9);
  }
  return life;
}

void add_bearing_lives(const std::vector<BearingWear>& all, Results& results) {
  Table table{"life", {"bearing", "life_h", "static_safety", "contact_safety"}};
  for (const BearingWear& wear : all) {
    table.rows.push_back({wear.name, wear.life(), wear.static_safety, wear.contact_safety});
    Value& value = results.summary["bearings"][wear.name];
    for (size_t k = 1; k < table.headings.size(); ++k) value[table.headings[k]] = table.rows.back()[k];
    value["damage_shares"] = Value::list();
    for (const double damage : wear.damages) value["damage_shares"].push_back(damage * wear.life());
    if (wear.weibull_slope == 0)
      results.warnings.add(fmt::format(
          R"(bearing "{}" has no dynamic_rating, so its life is unknown, and the system's life leaves it out)",
          wear.name));
  }
  results.tables.push_back(table);
  results.bearing_rows = {"", {"bearing", "life_h"}};
  for (const BearingWear& wear : all) results.bearing_rows.rows.push_back({wear.name, wear.life()});
  const BearingWear& weakest = *std::ranges::min_element(all, {}, &BearingWear::static_safety);
  results.summary["static_safety"] = weakest.static_safety;
  if (std::isfinite(weakest.static_safety))
    results.headlines.push_back(fmt::format("least static safety {:.3g}, in {}", weakest.static_safety, weakest.name));
}

/// A step's share of the damage is the mean of its shares in the bearings, weighted by their shares of the failures.
void add_system_life(const std::vector<DutyStep>& steps, std::vector<BearingWear> rated, Results& results) {
  std::erase_if(rated, [](const BearingWear& wear) { return wear.weibull_slope == 0; });
  const double life = rated.empty() ? NAN : system_life(rated);
  std::vector<Value> rows;
  for (size_t i = 0; i < steps.size(); ++i) {
    double share = std::isfinite(life) ? 0 : NAN;
    for (const BearingWear& wear : rated) {
      if (wear.damages[i] > 0)
        share += std::pow(life / wear.life(), wear.weibull_slope) * wear.damages[i] * wear.life();
    }
    Value& row = rows.emplace_back();
    row["name"] = steps[i].name;
    row["speed_rpm"] = to_rpm(steps[i].speed);
    row["share"] = steps[i].share;
    row["damage_share"] = share;
  }
  results.summary["system_life_h"] = life;
  results.summary["duty"] = Value::list(rows);
  results.tables.push_back(table_of("duty", rows));
  if (!std::isfinite(life)) return;
  const BearingWear& first = *std::ranges::min_element(rated, {}, &BearingWear::life);
  const Value& worst =
      *std::ranges::max_element(rows, {}, [](const Value& row) { return row.at("damage_share").number(); });
  results.figures.push_back(
      {"life", shown(life, "life_h"),
       fmt::format("in fatigue, for 90 % of spindles; {} is first, and {} does {:.0f} % of the damage", first.name,
                   worst.at("name").text(), 100 * worst.at("damage_share").number()),
       22, "system_life_h"});
  results.headlines.insert(
      results.headlines.begin(),
      {fmt::format("90 % of spindles run {:.3g} h without fatigue; {} has the shortest life, {:.3g} h", life,
                   first.name, first.life()),
       fmt::format("{} does {:.0f} % of the damage", worst.at("name").text(), 100 * worst.at("damage_share").number()),
       "this is the life in fatigue alone; worn grease, dirt or a crash may end it sooner"});
}

Results run_life(System& system, Engine& engine, const std::vector<DutyStep>& steps, const Warnings& warnings) {
  const std::vector<CaseOutcome> outcomes = engine.run_each(
      steps.size(), [&](size_t i) { return steps[i].loaded; }, "step");
  Results results{.warnings = warnings};
  const Warnings known = describe_model(system).warnings;
  bool has_equilibria = true;
  for (size_t i = 0; i < steps.size(); ++i) {
    if (!outcomes[i].failure.empty())
      throw SolveError(fmt::format(R"(in the step "{}", {})", steps[i].name, outcomes[i].failure));
    results.warnings.merge(outcomes[i].warnings.without(known), fmt::format(R"(in the step "{}", )", steps[i].name));
    has_equilibria = has_equilibria && outcomes[i].results.at("equilibrium").text() == "ok";
  }
  for (const char* key : {"system_life_h", "static_safety", "bearings", "duty"}) results.summary[key] = Value();
  if (!has_equilibria) {
    results.warnings.add(Severity::danger, "the spindle cannot run every step of the duty cycle, so it has no life");
    return results;
  }
  const std::vector<BearingWear> wear = wear_of(steps, outcomes);
  if (wear.empty()) throw SolveError("no bearing has a rating life; only rolling bearings have one");
  add_bearing_lives(wear, results);
  add_system_life(steps, wear, results);
  return results;
}

Job prepare_life(const Fields& fields, const CaseContext& context) {
  static_cast<void>(read_solve_settings(fields, context.model));  // refuses `warm` for a model that lacks the data
  Node holder;
  holder.items = {fields.node("duty")};
  std::vector<DutyStep> steps;
  double sum = 0;
  for (const NamedTable& source : tables_of(holder, "duty"))
    sum += steps.emplace_back(read_step(source, fields, context)).share;
  if (sum == 0) fields.fail("duty", "expected at least one step with a share above 0");
  Warnings warnings;
  if (std::abs(sum - 1) > 0.005)
    warnings.add(fmt::format("the shares of the duty cycle sum to {:.4g}, and are scaled to sum to 1", sum));
  for (DutyStep& step : steps) step.share /= sum;
  return {.run = [steps, warnings, engine = &context.engine](System& system) {
    return run_life(system, *engine, steps, warnings);
  }};
}

}  // namespace

AnalysisType life_analysis() {
  Schema schema =
      analysis_schema("life", "The rating life and static safety of the rolling bearings over a duty cycle.");
  schema.other("duty", "One or more `[[analysis.duty]]` tables.").required();
  schema.parts.push_back(duty_schema());
  add_solve_keys(schema);
  return {schema, prepare_life};
}

}  // namespace whorl
