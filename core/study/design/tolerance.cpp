// The `tolerance` analysis: how the results scatter, and how many spindles meet the requirements, when keys scatter.
#include <fmt/core.h>

#include <numeric>

#include "linalg/dense.h"
#include "results/display.h"
#include "study/design/trials.h"
#include "support/text.h"

namespace whorl {
namespace {

/// The plan's wanted results are those to report, followed by the requirements.
struct ToleranceSettings {
  TrialPlan plan;
  size_t reported = 0;
  size_t first_requirement = 0;
  size_t samples = 0;
  unsigned seed = 0;
};

struct VarianceShares {
  std::vector<double> shares;
  double unexplained = NAN;
};

/// Fits the result by a sum of one polynomial in each parameter. For independent parameters, the variance of each
/// polynomial is that parameter's first-order share. What the sum leaves is due to parameters acting together.
VarianceShares variance_shares(const std::vector<Design>& designs, const std::vector<double>& values) {
  const auto count = static_cast<Index>(values.size());
  const auto size = static_cast<Index>(designs.front().size());
  const Index degree = std::clamp<Index>(count / (5 * size), 1, 4);
  VarianceShares result{std::vector<double>(size, NAN)};
  const Vector centred = Vector::Map(values.data(), count).array() - Vector::Map(values.data(), count).mean();
  if (count < 2 * size + 2 || !(centred.norm() > 1e-9 * Vector::Map(values.data(), count).norm())) return result;
  Matrix powers(count, size * degree);
  for (Index i = 0; i < size; ++i) {
    Vector own(count);
    for (Index k = 0; k < count; ++k) own[k] = designs[k][i];
    own = (own.array() - own.mean()).matrix().normalized() * std::sqrt(count);
    for (Index power = 0; power < degree; ++power) {
      const Vector column = own.array().pow(static_cast<double>(power + 1));
      powers.col(i * degree + power) = column.array() - column.mean();
    }
  }
  const Vector factors = least_squares(powers, centred, 1e-8);
  result.unexplained = (centred - times(powers, factors)).squaredNorm() / centred.squaredNorm();
  for (Index i = 0; i < size; ++i)
    result.shares[i] =
        times(Matrix(powers.middleCols(i * degree, degree)), Vector(factors.segment(i * degree, degree))).squaredNorm();
  // A finite sample's parameters are not quite independent, so the parts do not quite add up.
  const double sum = std::reduce(result.shares.begin(), result.shares.end());
  for (double& share : result.shares) share *= (1 - result.unexplained) / sum;
  return result;
}

Plot histogram_of(const std::vector<double>& values, const Requirement& result) {
  const KeyDisplay display = display_of(result.path);
  const auto [least, largest] = std::ranges::minmax(values);
  const auto bins = static_cast<size_t>(std::clamp(std::sqrt(values.size()), 4.0, 30.0));
  const double width = (largest - least) / static_cast<double>(bins);
  std::vector<double> shares(bins);
  for (const double value : values)
    shares[std::min(bins - 1, static_cast<size_t>((value - least) / width))] +=
        100.0 / static_cast<double>(values.size());
  Plot plot{"Spread of " + display.words, display.label(), "share of the samples (%)"};
  Curve& bars = plot.curves.emplace_back(Curve{"", Curve::Style::area});
  for (size_t i = 0; i < bins; ++i) {
    for (const auto& [edge, height] : {std::pair{i, 0.0}, {i, shares[i]}, {i + 1, shares[i]}, {i + 1, 0.0}})
      bars.add(display.unit(least + width * static_cast<double>(edge)), height);
  }
  return plot;
}

void add_spread_plots(const ToleranceSettings& settings, const Requirement& result, const std::vector<Design>& designs,
                      const std::vector<double>& values, size_t leader, Results& results) {
  constexpr size_t max_dots = 2000;
  const KeyDisplay display = display_of(result.path);
  Plot& histogram = results.plots.emplace_back(histogram_of(values, result));
  const double height = std::ranges::max(histogram.curves.front().y);
  for (const Requirement& own : settings.plan.wanted) {
    for (const std::optional<double> limit : {own.at_least, own.at_most}) {
      if (limit && own.analysis == result.analysis && own.path == result.path)
        histogram.curves.push_back(
            {own.name, Curve::Style::dashed, -1, {display.unit(*limit), display.unit(*limit)}, {0, height}});
    }
  }
  const StudyParameter& parameter = settings.plan.space.parameters[leader];
  Plot& scatter =
      results.plots.emplace_back(Plot{"Samples, over " + parameter.words(), parameter.label(), display.label()});
  Curve& dots = scatter.curves.emplace_back(Curve{"", Curve::Style::dots});
  for (size_t k = 0; k < std::min(values.size(), max_dots); ++k) dots.add(designs[k][leader], display.unit(values[k]));
}

void add_spread(const ToleranceSettings& settings, size_t index, const Trial& nominal,
                const std::vector<Trial>& samples, Results& results) {
  const Requirement& result = settings.plan.wanted[index];
  const std::string words = words_for_result(result);
  std::vector<Design> designs;
  std::vector<double> values;
  size_t beyond = 0;
  for (const Trial& sample : samples) {
    if (std::isnan(sample.readings[index].value)) continue;
    designs.push_back(sample.design);
    values.push_back(sample.readings[index].value);
    beyond += sample.readings[index].is_bound ? 1 : 0;
  }
  if (values.size() < 2)
    throw SolveError(fmt::format("{} of {} samples gave {}; {}", values.size(), samples.size(), result.name,
                                 samples.back().failure));
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  const VarianceShares variance = variance_shares(designs, values);

  Value value;
  value["path"] = result.analysis + "." + result.path;
  value["nominal"] = nominal.readings[index].is_bound ? NAN : nominal.readings[index].value;
  value["mean"] = mean;
  value["standard_deviation"] = std::sqrt(squares / (count - 1));
  for (const auto& [key, share] : {std::pair{"minimum", 0.0}, {"p5", 0.05}, {"p95", 0.95}, {"maximum", 1.0}})
    value[key] = percentile(values, share);
  value["shares"] = Value::list(variance.shares);
  value["unexplained_share"] = variance.unexplained;
  const auto text = [&](const char* key) { return shown(value.at(key).number(), result.path, 4); };
  const DisplayUnit unit = display_of(result.path).unit;
  results.tables[0].rows.push_back({words, text("mean"),
                                    trim(with_figures(unit.factor * value.at("standard_deviation").number()) + " " +
                                         (unit.offset != 0 ? "K" : unit.name)),
                                    text("minimum"), text("p5"), text("p95"), text("maximum")});
  std::string remark = fmt::format("on average; 90 % lie from {} to {}", text("p5"), text("p95"));
  if (!std::isnan(variance.unexplained)) {
    const auto leader = static_cast<size_t>(std::ranges::max_element(variance.shares) - variance.shares.begin());
    for (size_t i = 0; i < variance.shares.size(); ++i)
      results.tables[1].rows.push_back({words, settings.plan.space.parameters[i].words(), variance.shares[i]});
    results.tables[1].rows.push_back({words, "several together", variance.unexplained});
    if (variance.shares.size() > 1)
      remark += fmt::format("; {} causes {:.0f} % of the variance", settings.plan.space.parameters[leader].words(),
                            100 * variance.shares[leader]);
    add_spread_plots(settings, result, designs, values, leader, results);
  }
  if (beyond > 0)
    results.warnings.add(fmt::format(
        "in {} of {} samples the {} lies beyond the speeds of its analysis, and counts as the highest of them. "
        "Its mean and its spread are therefore too low; extend the speeds",
        beyond, samples.size(), words));
  results.figures.push_back({words, (beyond > 0 ? "above " : "") + shown(mean, result.path), remark, 3});
  results.headlines.push_back(fmt::format("{}: {} {}", words, text("mean"), remark));
  results.summary["results"].push_back(std::move(value));
}

void add_yield(const ToleranceSettings& settings, const std::vector<Trial>& samples, Results& results) {
  const std::vector<Requirement>& wanted = settings.plan.wanted;
  const auto count = static_cast<double>(samples.size());
  const auto share_that = [&](const auto& holds) {
    return static_cast<double>(std::ranges::count_if(samples, holds)) / count;
  };
  const double yield = share_that([&](const Trial& sample) {
    return sample.objection().empty() && std::ranges::equal(wanted, sample.readings, is_met);
  });
  // Wilson's interval for independent samples. Quasi-random ones are usually nearer than that.
  const double z = normal_quantile(0.975);
  const double middle = (yield + z * z / (2 * count)) / (1 + z * z / count);
  const double half = z * std::sqrt(yield * (1 - yield) / count + z * z / (4 * count * count)) / (1 + z * z / count);
  const double least = std::max(middle - half, 0.0);
  const double most = std::min(middle + half, 1.0);
  results.summary["yield"] = yield;
  results.summary["yield_interval_95"] = Value::list(std::array{least, most});
  results.summary["requirements"] = Value::object();
  Table table{"yield", {"requirement", "met_share"}};
  std::vector<std::string> missed;
  for (size_t i = settings.first_requirement; i < wanted.size(); ++i) {
    const double own = share_that([&](const Trial& sample) { return is_met(wanted[i], sample.readings[i]); });
    results.summary["requirements"][wanted[i].name]["yield"] = own;
    table.rows.push_back({wanted[i].name, own});
    if (own < 1) missed.push_back(fmt::format(R"(; {:.3g} % miss "{}")", 100 * (1 - own), wanted[i].name));
  }
  results.tables.push_back(std::move(table));
  const std::string remark =
      fmt::format("of {} samples {}, so {:.0f} to {:.0f} % of all{}", samples.size(),
                  wanted.size() > settings.first_requirement ? "meet the requirements" : "run without a danger",
                  std::floor(100 * least), std::ceil(100 * most), join(missed, ""));
  results.figures.push_back({"yield", shown(yield, "share"), remark, 2, "yield"});
  results.headlines.push_back(fmt::format("yield: {} {}", shown(yield, "share"), remark));
}

Results run_tolerance(System& system, const ToleranceSettings& settings) {
  const TrialPlan& plan = settings.plan;
  Trials trials(plan, system);
  const Trial nominal = trials.run_each({Design()}, "the case as written,").front();
  require_single_numbers(plan, nominal, settings.first_requirement);
  std::vector<Design> designs = sobol_points(plan.space.size(), settings.samples, settings.seed);
  for (Design& design : designs) design = plan.space.design_at(design);
  std::vector<Trial> samples = trials.run_each(designs, "sample");
  std::erase_if(samples, [](const Trial& sample) { return !sample.was_run; });
  if (samples.empty()) throw SolveError("the run was interrupted before its first sample");

  Results results;
  for (const char* key : {"results", "parameters"}) results.summary[key] = Value::list();
  for (const StudyParameter& parameter : plan.space.parameters) {
    Value value;
    value["key"] = parameter.key;
    value["value"] = parameter.in_si(parameter.nominal);
    results.summary["parameters"].push_back(std::move(value));
  }
  results.tables = {
      {"results", {"result", "mean", "standard_deviation", "least", "5th_percentile", "95th_percentile", "largest"}},
      {"shares", {"result", "tolerance", "variance_share"}}};
  for (size_t i = 0; i < settings.reported; ++i) add_spread(settings, i, nominal, samples, results);
  add_yield(settings, samples, results);
  results.tables.push_back(table_of_trials("samples", plan, samples));
  const long failures = std::ranges::count_if(samples, &Trial::has_objection);
  results.summary["samples"] = samples.size();
  results.summary["failed_samples"] = failures;
  if (samples.size() < settings.samples)
    results.warnings.add(fmt::format("the study was interrupted; its results rest on {} of {} samples", samples.size(),
                                     settings.samples));
  if (const auto first = std::ranges::find_if(samples, &Trial::has_objection); failures > 0)
    results.warnings.add(
        fmt::format("{} of {} samples failed or were unfit. They count against the yield, and those without a result "
                    "are left out of its spread. With {}, {}",
                    failures, samples.size(), plan.space.describe(first->design), first->objection()));
  // A danger that makes a sample unfit has been counted, and any other is its result.
  for (const Trial& sample : samples) {
    for (const Warnings::Entry& entry : sample.warnings.entries()) {
      if (entry.severity == Severity::warning && entry.topic != entry.text && !results.warnings.has(entry.topic))
        results.warnings.add(entry.topic,
                             fmt::format("first with {}: {}", plan.space.describe(sample.design), entry.text));
    }
  }
  // A warning without a topic quotes its own numbers, and would come once for each sample.
  const auto own_warning = [&](const Trial& sample) {
    return std::ranges::find_if(sample.warnings.entries(), [](const Warnings::Entry& entry) {
      return entry.severity == Severity::warning && entry.topic == entry.text;
    });
  };
  const auto is_warned = [&](const Trial& sample) { return own_warning(sample) != sample.warnings.entries().end(); };
  if (const auto first = std::ranges::find_if(samples, is_warned); first != samples.end())
    results.warnings.add(own_warning(*first)->topic,
                         fmt::format("{} of {} samples have a warning such as this, with {}: {}",
                                     std::ranges::count_if(samples, is_warned), samples.size(),
                                     plan.space.describe(first->design), own_warning(*first)->text));
  return results;
}

Job prepare_tolerance(const Fields& fields, const CaseContext& context) {
  const std::vector<Requirement> requirements = requirements_for_study(context);
  std::vector<Requirement> wanted;
  for (const std::string& result : fields.has("results") ? fields.words("results") : std::vector<std::string>())
    wanted.push_back(read_study_result(result, fields.node("results").where, fields.path_of("results"), context));
  if (wanted.empty() && requirements.empty())
    fields.fail("results", "missing; name the results to follow, or give the case a [[requirement]]");
  const size_t named = wanted.size();
  wanted.insert(wanted.end(), requirements.begin(), requirements.end());
  const ToleranceSettings settings{
      plan_trials(fields, context, wanted, {.tolerances = true}), named > 0 ? named : wanted.size(), named,
      static_cast<size_t>(fields.integer("samples")), static_cast<unsigned>(fields.integer("seed"))};
  return {.run = [settings](System& system) { return run_tolerance(system, settings); }};
}

}  // namespace

AnalysisType tolerance_analysis() {
  Schema schema = analysis_schema(
      "tolerance",
      "How the results scatter, and what share of spindles meets the requirements, when some keys scatter.");
  schema
      .other("parameters",
             "The keys that scatter, written as for `--set`, each with `plus_minus` for a uniform distribution or "
             "`standard_deviation` "
             "for a normal one. Either may be a percentage. Keys joined by commas deviate together.")
      .required();
  schema.add(
      Parameter::Kind::choices, "results", "",
      "The results to follow, such as `\"map.instability_onset_rpm\"`. The default is those of the requirements.");
  schema.integer("samples", "Number of samples. A power of two spreads them most evenly.")
      .defaults_to("128")
      .at_least(4)
      .at_most(100000);
  schema.integer("seed", "Picks the samples. The same seed gives the same results.").defaults_to("1").at_least(0);
  return {.schema = schema, .prepare = prepare_tolerance, .needs_rotor = false};
}

}  // namespace whorl
