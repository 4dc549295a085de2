// The `optimise` analysis: the values of some keys that make one result best, within the case's requirements.
#include <fmt/core.h>

#include "results/display.h"
#include "study/design/optimum_search.h"
#include "support/text.h"

namespace whorl {
namespace {

std::string text_of_reading(const ResultReading& reading, const Requirement& result) {
  if (std::isnan(reading.value)) return "no result";
  return (reading.is_bound ? "above " : "") + shown(reading.value, result.path, 4);
}

Value value_of_reading(const ResultReading& reading) { return reading.is_bound ? Value() : Value(reading.value); }

/// Returns the requirements that bind or, where nothing is feasible, that are missed.
std::vector<std::string> add_constraints(const TrialPlan& plan, const OptimumSearch& search, const Trial& initial,
                                         Results& results) {
  const Trial& best = search.trials[search.best];
  Table table{"requirements", {"requirement", "limit", "as_written", "best_design", "state"}};
  std::vector<std::string> deciding;
  results.summary["requirements"] = Value::object();
  for (size_t i = 1; i < plan.wanted.size(); ++i) {
    const Requirement& own = plan.wanted[i];
    const bool met = is_met(own, best.readings[i]);
    Value& value = results.summary["requirements"][own.name];
    value["value"] = value_of_reading(best.readings[i]);
    value["met"] = met;
    value["binds"] = met && search.binds[i];
    std::string ignored;
    const std::string limit = describe_limits(own, NAN, ignored);
    table.rows.push_back({own.name, limit, text_of_reading(initial.readings[i], own),
                          text_of_reading(best.readings[i], own),
                          !met              ? "not met"
                          : search.binds[i] ? "binds"
                                            : "met"});
    if (!met)
      deciding.push_back(fmt::format(R"("{}" with {}, {})", own.name, text_of_reading(best.readings[i], own), limit));
    if (search.binds[i] && is_feasible(plan, best)) deciding.push_back('"' + own.name + '"');
  }
  results.tables.push_back(std::move(table));
  return deciding;
}

void add_optimum_parameters(const TrialPlan& plan, const Trial& best, Results& results) {
  Table table{"parameters", {"parameter", "from", "to", "as_written", "best_design"}};
  results.summary["parameters"] = Value::list();
  for (size_t i = 0; i < plan.space.size(); ++i) {
    const StudyParameter& own = plan.space.parameters[i];
    const double found = best.objection().empty() ? best.design[i] : NAN;
    Value value;
    value["key"] = own.key;
    value["value"] = own.in_si(found);
    value["at_bound"] = !own.bound_at(found).empty();
    results.summary["parameters"].push_back(std::move(value));
    const auto text = [&](double number) { return std::isnan(number) ? "none" : own.text(number); };
    table.rows.push_back({own.words(), text(own.from), text(own.to), text(own.nominal), text(found)});
  }
  results.tables.push_back(std::move(table));
}

void add_design_plots(const TrialPlan& plan, const OptimumSearch& search, Results& results) {
  const KeyDisplay display = display_of(plan.wanted[0].path);
  for (size_t i = 0; i < plan.space.size(); ++i) {
    const StudyParameter& own = plan.space.parameters[i];
    Plot plot{"Designs tried, over " + own.words(), own.label(), display.label()};
    plot.logarithmic_x = own.is_logarithmic();
    plot.curves = {{"not feasible", Curve::Style::dots, -1},
                   {"feasible", Curve::Style::dots, 0},
                   {"best", Curve::Style::markers, 1}};
    for (size_t k = 0; k < search.trials.size(); ++k) {
      const Trial& trial = search.trials[k];
      if (std::isnan(trial.readings[0].value)) continue;
      Curve& curve = plot.curves[!is_feasible(plan, trial) ? 0 : k == search.best ? 2 : 1];
      curve.add(trial.design[i], display.unit(trial.readings[0].value));
      curve.notes.push_back(plan.space.describe(trial.design));
    }
    std::erase_if(plot.curves, [](const Curve& curve) { return curve.x.empty(); });
    if (!plot.curves.empty()) results.plots.push_back(std::move(plot));
  }
}

/// What the user should know before trusting a feasible optimum.
void add_optimum_findings(const OptimiseSettings& settings, const OptimumSearch& search, bool cancelled,
                          Warnings& warnings) {
  const Trial& best = search.trials[search.best];
  if (cancelled)
    warnings.add("the search was interrupted; this is the best design so far, and not the optimum");
  else if (!search.converged)
    warnings.add("the search did not converge; run it again on optimised.toml, with narrower ranges");
  if (search.local_optima > 1 || search.unexplored > 0)
    warnings.add(search.unexplored > 0 ? Severity::warning : Severity::note,
                 fmt::format("the result has several local optima, of which the search found {}; a better one may lie "
                             "elsewhere, so try more samples and starts",
                             search.local_optima));
  if (!search.boundary.empty()) warnings.add("the optimum has no margin: right beside it, " + search.boundary);
  if (best.readings[0].is_bound)
    warnings.add(
        "at the optimum the result lies beyond the speeds of its analysis, as it may for other designs; extend them");
  if (settings.sense > 0 && best.readings[0].value < 0)
    warnings.add(
        "the least value is negative, so the search has made its size as large as it could; to make it small, maximise "
        "it");
  const double first = best.readings[0].value;
  const auto is_alike = [&](const Trial& trial) {
    return !(std::abs(trial.readings[0].value - first) > 1e-7 * std::abs(first));
  };
  if (!cancelled && std::ranges::all_of(search.trials, is_alike))
    warnings.add(
        "the parameters do not change the result, so the optimum is merely a design that meets the requirements");
  warnings.merge(best.warnings, "at the optimum: ");
}

Results run_optimise(System& system, const OptimiseSettings& settings) {
  const TrialPlan& plan = settings.plan;
  Trials trials(plan, system);
  const Trial initial = trials.run_each({Design()}, "the case as written,").front();
  const OptimumSearch search = search_optimum(settings, trials);
  const Trial& best = search.trials[search.best];
  const bool feasible = is_feasible(plan, best);
  const bool cancelled = trials.cancelled();
  const long failures = std::ranges::count_if(search.trials, &Trial::has_objection);

  Results results;
  add_optimum_parameters(plan, best, results);
  results.summary["value"] = best.has_objection() ? Value() : value_of_reading(best.readings[0]);
  results.summary["initial_value"] = value_of_reading(initial.readings[0]);
  results.summary["feasible"] = feasible;
  results.summary["converged"] = search.converged && !cancelled;
  results.summary["designs"] = search.trials.size();
  results.summary["failed_designs"] = failures;
  std::vector<std::string> deciding = add_constraints(plan, search, initial, results);
  results.tables.push_back(table_of_trials("designs", plan, search.trials));
  add_design_plots(plan, search, results);
  const std::string label = (settings.sense > 0 ? "least " : "largest ") + words_for_result(plan.wanted[0]);
  if (!feasible) {
    const std::string nearest = best.has_objection() ? best.objection() : "it misses " + join(deciding, "; and ");
    results.figures.push_back({label, "none", "nothing is feasible", 1, "value"});
    results.headlines.emplace_back("nothing is feasible");
    results.warnings.add(cancelled ? Severity::warning : Severity::danger,
                         fmt::format("nothing is feasible among the {} designs tried. The nearest has {}, and {}. "
                                     "Widen the ranges, or ease a requirement",
                                     search.trials.size(), plan.space.describe(best.design), nearest));
    return results;
  }
  for (size_t i = 0; i < plan.space.size(); ++i) {
    if (!plan.space.parameters[i].bound_at(best.design[i]).empty())
      deciding.push_back("the range of " + plan.space.parameters[i].words());
  }
  const std::string value = text_of_reading(best.readings[0], plan.wanted[0]);
  const std::string limits = deciding.empty() ? "no requirement binds" : "limited by " + join(deciding, " and ");
  results.figures.push_back(
      {label, value, fmt::format("with {}; {}", plan.space.describe(best.design), limits), 1, "value"});
  results.headlines = {fmt::format("the {} is {}, with {}", label, value, plan.space.describe(best.design)), limits,
                       fmt::format("the case as written has {}; {} designs were tried",
                                   text_of_reading(initial.readings[0], plan.wanted[0]), search.trials.size())};
  if (const auto first = std::ranges::find_if(search.trials, &Trial::has_objection); failures > 0)
    results.warnings.add(
        Severity::note,
        fmt::format("{} of {} designs failed or were unfit, and count as infeasible; with {}, {}", failures,
                    search.trials.size(), plan.space.describe(first->design), first->objection()));
  add_optimum_findings(settings, search, cancelled, results.warnings);
  results.files.push_back(case_file_of(plan, plan.space.case_of(plan.written, best.design), "optimised.toml",
                                       cancelled ? "Partly optimised" : "Optimised"));
  return results;
}

Job prepare_optimise(const Fields& fields, const CaseContext& context) {
  if (fields.has("maximise") == fields.has("minimise")) fields.fail("minimise", "give either maximise or minimise");
  const std::string key = fields.has("minimise") ? "minimise" : "maximise";
  Requirement goal = read_study_result(fields.text(key), fields.node(key).where, fields.path_of(key), context);
  // A limit that every value meets tells which item of a list is the worst.
  constexpr double beyond_all = 1e300;
  (key == "minimise" ? goal.at_most : goal.at_least) = key == "minimise" ? beyond_all : -beyond_all;
  std::vector<Requirement> wanted = requirements_for_study(context);
  wanted.insert(wanted.begin(), goal);
  OptimiseSettings settings{plan_trials(fields, context, wanted, {.meshes_for_all = true}),
                            key == "minimise" ? 1.0 : -1.0};
  settings.samples = fields.has("samples") ? fields.integer("samples") : 16 * (settings.plan.space.size() + 1);
  settings.starts = fields.integer("starts");
  return {.run = [settings](System& system) { return run_optimise(system, settings); }};
}

}  // namespace

AnalysisType optimise_analysis() {
  Schema schema =
      analysis_schema("optimise", "Finds the values of some keys that make one result best, within the requirements.");
  schema.text("minimise",
              "The result to make least, such as `\"sag.tip.deflection_m\"`. Of a list, its largest number counts.");
  schema.text("maximise", "The result to make largest. Of a list, its least number counts.");
  schema
      .other("parameters",
             "The keys to vary, written as for `--set`, each with `from` and `to`. Keys joined by commas take the same "
             "value.")
      .required();
  schema
      .integer("samples",
               "Number of designs that are spread over the ranges before the search. The default is 16, and 16 more "
               "for each parameter.")
      .at_least(2)
      .at_most(10000);
  schema.integer("starts", "Number of samples from which a local search starts.")
      .defaults_to("4")
      .at_least(1)
      .at_most(100);
  return {.schema = schema, .prepare = prepare_optimise, .needs_rotor = false};
}

}  // namespace whorl
