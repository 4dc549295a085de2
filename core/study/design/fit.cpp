// The `fit` analysis: the values of some keys with which the model best matches measurements.
#include <fmt/core.h>

#include "input/case/overrides.h"
#include "results/display.h"
#include "study/design/fit_search.h"
#include "support/conversions.h"
#include "support/text.h"

namespace whorl {
namespace {

void add_fitted_parameters(const FitData& data, const FitSearch& search, const Design& design, Results& results) {
  const TrialPlan& plan = data.plan;
  Table table{"parameters", {"parameter", "as_written", "fitted", "standard_error", "95_%_interval"}};
  results.summary["parameters"] = Value::list();
  for (size_t i = 0; i < plan.space.size(); ++i) {
    const StudyParameter& own = plan.space.parameters[i];
    const double deviation = search.errors ? search.errors->deviations[i] : NAN;
    const double reach = search.errors ? search.errors->reach_95[i] * deviation : NAN;
    const double error =
        deviation * (own.is_logarithmic() ? design[i] * std::log(own.to / own.from) : own.to - own.from);
    const std::array interval{own.value_at(search.point[i] - reach), own.value_at(search.point[i] + reach)};
    const bool is_known = !std::isnan(error);
    Value value;
    value["key"] = own.key;
    value["value"] = own.in_si(design[i]);
    value["standard_error"] = own.scale * error;
    value["interval_95"] = is_known ? Value::list(std::array{own.in_si(interval[0]), own.in_si(interval[1])}) : Value();
    value["determined"] = is_known;
    value["at_bound"] = !own.bound_at(design[i]).empty();
    results.summary["parameters"].push_back(std::move(value));

    const std::string span =
        is_known ? fmt::format("{} to {}", with_figures(interval[0], 4), own.text(interval[1])) : "none";
    const std::string remark = is_known        ? fmt::format("fitted, with a standard error of {}", own.text(error, 2))
                               : search.errors ? "fitted, but NOT determined by the data"
                                               : "the best so far";
    table.rows.push_back({own.words(), std::isnan(own.nominal) ? "none" : own.text(own.nominal), own.text(design[i]),
                          is_known ? own.text(error, 2) : "none", span});
    results.figures.push_back({own.words(), own.text(design[i]), remark, 1});
    results.headlines.push_back(fmt::format("{}: {}, {}", own.words(), own.text(design[i]), remark));
    results.inputs.push_back({"analysis " + plan.name, own.words(),
                              own.text(design[i]) + " (the other analyses of this run have the value as given)",
                              "fitted"});
    if (!own.bound_at(design[i]).empty())
      results.warnings.add(
          fmt::format("the fit of {} ends at the limit of its range, {}, so its value and its standard error mean "
                      "little; widen the range, or fit another key",
                      own.words(), own.text(design[i])));
  }
  results.tables.push_back(std::move(table));
}

void add_determinacy(const FitData& data, const FitSearch& search, Results& results) {
  using enum FitErrors::State;
  results.summary["determined"] = search.errors && search.rival.empty() &&
                                  std::ranges::count(search.errors->states, determined) == std::ssize(search.point);
  results.summary["correlations"] = Value::list();
  if (!search.errors)
    return results.warnings.add("the fit was interrupted; these are the best values so far, without standard errors");
  if (!search.converged)
    results.warnings.add("the fit did not converge; run it again on fitted.toml, with narrower ranges");
  std::vector<std::string> loose;
  for (size_t i = 0; i < search.point.size(); ++i) {
    const std::string words = data.plan.space.parameters[i].words();
    results.summary["correlations"].push_back(Value::list(search.errors->correlations[i]));
    if (search.errors->states[i] == undetermined) loose.push_back('"' + words + '"');
    if (search.errors->states[i] == without_effect)
      results.warnings.add(fmt::format(
          R"("{}" has no effect on the measured results, so its fitted value is arbitrary; leave it out)", words));
  }
  if (loose.size() == 1)
    results.warnings.add(fmt::format(
        "the data hardly depend on {}, and do not determine it; leave it out, or measure something that it changes",
        loose.front()));
  if (loose.size() > 1)
    results.warnings.add(
        fmt::format("the data cannot tell {} apart, so other values fit as well; fit fewer keys, join them with a "
                    "comma, or measure something more",
                    join(loose, " and ")));
  if (!search.rival.empty())
    results.warnings.add(
        fmt::format("a quite different design fits the data as well: {}; narrow the ranges, or measure something more",
                    data.plan.space.describe(search.rival)));
  if (search.errors->misses_targets)
    results.warnings.add(
        "the best fit misses the targets by more than their standard deviations explain; the model lacks something, a "
        "range is too narrow, or a target belongs to another mode");
  if (search.errors->rests_on_usual_deviations)
    results.warnings.add(
        Severity::note,
        "the standard errors assume that frequencies are measured to 1 %, damping to 10 %, temperatures to 1 K and the "
        "rest to 3 %; give a target its own standard_deviation if you know it");
}

void add_targets(const FitData& data, const Trial& before, const Trial& after, Results& results) {
  results.summary["targets"] = Value::list();
  if (data.targets.empty()) return;
  Table table{"targets", {"number", "result", "measured", "before", "after"}};
  Plot plot{"Misfit of each target", "number of the target", "model minus measurement (standard deviations)"};
  plot.curves = {{"before", Curve::Style::markers, -1}, {"after", Curve::Style::markers, 0}};
  for (size_t i = 0; i < data.targets.size(); ++i) {
    const Requirement& result = data.plan.wanted[i];
    const FitTarget& target = data.targets[i];
    Value value;
    value["path"] = result.name;
    value["target"] = target.value;
    value["initial_value"] = before.readings[i].value;
    value["value"] = after.readings[i].value;
    results.summary["targets"].push_back(std::move(value));
    const auto text = [&](double number) { return std::isnan(number) ? "no result" : shown(number, result.path, 4); };
    table.rows.push_back({i + 1, words_for_result(result), text(target.value), text(before.readings[i].value),
                          text(after.readings[i].value)});
    for (const size_t k : {0, 1}) {
      plot.curves[k].add(static_cast<double>(i + 1),
                         ((k == 0 ? before : after).readings[i].value - target.value) / target.deviation);
      plot.curves[k].notes.push_back(words_for_result(result));
    }
    if (after.readings[i].is_bound)
      results.warnings.add(fmt::format("at the best fit the {} lies beyond the speeds of its analysis; extend them",
                                       words_for_result(result)));
  }
  results.tables.push_back(std::move(table));
  results.plots.push_back(std::move(plot));
}

void add_tap(const FitTap& tap, const Trial& before, const Trial& after, Results& results) {
  const std::string name = replace_all(tap.name, "_", " ");
  Plot amplitudes{"Before and after the fit: amplitude of " + name, "frequency (Hz)", "um/N", true};
  Plot reals{"Before and after the fit: real part of " + name, "frequency (Hz)", "um/N"};
  const auto draw = [&](const Receptance& function, const Curve& style) {
    Curve& amplitude = amplitudes.curves.emplace_back(style);
    Curve& real = reals.curves.emplace_back(style);
    for (size_t k = 0; k < function.values.size(); ++k) {
      amplitude.add(to_hz(function.frequencies[k]), 1e6 * std::abs(function.values[k]));
      real.add(to_hz(function.frequencies[k]), 1e6 * function.values[k].real());
    }
  };
  draw(tap.measured, {"measured", Curve::Style::dots, 1});
  if (before.failure.empty()) draw(tap.computed(before), {"before", Curve::Style::dashed, -1});
  draw(tap.computed(after), {"after", Curve::Style::line, 0});
  results.plots.insert(results.plots.end(), {amplitudes, reals});

  double squares = 0;
  for (const double noise : tap.noise) squares += 2 * noise * noise;
  const double noise = std::sqrt(squares / static_cast<double>(tap.noise.size()));
  if (const double misfit = FitData::misfit(tap, after); misfit > std::max(2 * noise, 0.05))
    results.warnings.add(fmt::format(
        R"(the fit still misses "{}" by {:.2g} %, where its noise is {:.2g} %, so the model lacks something and the true errors are larger than )"
        "the standard errors; look at the plot, and fit other keys, such as the damping, or a narrower band of "
        "frequencies",
        tap.name, 100 * misfit, 100 * noise));
}

/// `[fitted]` lets the report of that case say which of its inputs come from here.
Case fitted_case(const TrialPlan& plan, const Design& design) {
  Case fitted = plan.space.case_of(plan.written, design);
  visit_key(fitted.root, "fitted", {}, [&](Node& table, const std::string&) {
    for (size_t i = 0; i < design.size(); ++i) {
      for (const std::string& key : plan.space.parameters[i].keys) {
        std::erase_if(table.items, [&](const Node& item) { return item.key == key; });
        table.items.emplace_back(plan.space.parameters[i].node_of(design[i])).key = key;
      }
    }
  });
  return fitted;
}

Results run_fit(System& system, const FitData& data, size_t starts) {
  Trials trials(data.plan, system);
  const Trial before = trials.run_each({Design()}, "the case as written,").front();
  require_single_numbers(data.plan, before, data.targets.size());
  const FitSearch search = search_fit(data, starts, trials);
  require_single_numbers(data.plan, search.best, data.targets.size());
  const Design design = data.plan.space.rounded(search.best.design);

  Results results;
  add_fitted_parameters(data, search, design, results);
  add_determinacy(data, search, results);
  results.summary["misfit"] = data.misfit(search.best);
  results.summary["initial_misfit"] = data.misfit(before);
  results.summary["converged"] = search.converged;
  results.summary["designs"] = search.designs;
  const std::string misfit = fmt::format("{:.1f} %", 100 * data.misfit(search.best));
  const std::string remark =
      "root mean square" +
      (before.failure.empty() ? fmt::format("; {:.1f} % before the fit", 100 * data.misfit(before)) : "");
  results.figures.push_back({"misfit", misfit, remark, 2, "misfit"});
  results.headlines.push_back(fmt::format("misfit: {}, {}", misfit, remark));
  for (const FitTap& tap : data.taps) add_tap(tap, before, search.best, results);
  add_targets(data, before, search.best, results);
  results.warnings.merge(search.best.warnings, "with the fitted values: ");
  results.files.push_back(case_file_of(data.plan, fitted_case(data.plan, design), "fitted.toml",
                                       search.errors ? "Fitted" : "Partly fitted"));
  return results;
}

Job prepare_fit(const Fields& fields, const CaseContext& context) {
  return {.run = [data = read_fit_data(fields, context), starts = fields.integer("starts")](System& system) {
    return run_fit(system, data, starts);
  }};
}

}  // namespace

AnalysisType fit_analysis() {
  Schema schema =
      analysis_schema("fit", "Finds the values of some keys with which the model best matches measurements.");
  schema
      .other("parameters",
             "The keys to fit, written as for `--set`, each with `from` and `to`. Keys joined by commas take the same "
             "value.")
      .required();
  schema.other("targets",
               "The measured results, each with its value, or with a table of `value` and `standard_deviation`.");
  schema.add(Parameter::Kind::choices, "analysis", "",
             "The name of an `frf` analysis whose tap tests are to be matched, or a list of names.");
  schema.integer("starts", "Number of samples from which a fit starts.").defaults_to("3").at_least(1).at_most(100);
  return {.schema = schema, .prepare = prepare_fit, .needs_rotor = false};
}

}  // namespace whorl
