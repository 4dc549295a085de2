#include "study/design/fit_data.h"

#include <fmt/core.h>

#include <numeric>
#include <set>

#include "analyses/frequency/measurements.h"
#include "input/case/overrides.h"
#include "results/display.h"
#include "study/registry.h"
#include "support/conversions.h"
#include "support/text.h"

namespace whorl {
namespace {

constexpr size_t max_tap_points = 2000;

/// What a usual measurement of that kind achieves.
double usual_deviation(const std::string& path, double value) {
  const std::string unit = display_of(path).stored_unit;
  if (unit == "K") return 1;
  const bool is_damping = path.find("damping") != std::string::npos || path.ends_with("log_decrement");
  return std::abs(value) * (unit == "Hz" || unit == "rpm" ? 0.01 : is_damping ? 0.1 : 0.03);
}

FitTarget read_target(const Node& entry, const std::string& key, const std::string& path) {
  if (entry.kind != Node::Kind::table) {
    const double value = read_result_value(entry, key, path);
    if (usual_deviation(path, value) == 0)
      throw InputError(entry.where,
                       key + ": a target of 0 needs its uncertainty; write { value = 0, standard_deviation = ... }");
    return {value, usual_deviation(path, value)};
  }
  Schema schema{"target", ""};
  for (const char* own : {"value", "standard_deviation"}) schema.other(own, "").required();
  const Fields fields(schema, entry, key);
  FitTarget target{read_result_value(fields.node("value"), fields.path_of("value"), path), 0, true};
  const Node& deviation = fields.node("standard_deviation");
  const KeyDisplay display = display_of(path);
  if (deviation.text.ends_with('%') && (display.stored_unit.empty() || display.stored_unit == "K"))
    fields.fail("standard_deviation", "a percentage of this result could be meant in two ways; give the amount itself");
  const std::string own_key = fields.path_of("standard_deviation");
  target.deviation = deviation.text.ends_with('%')
                         ? std::abs(target.value) * read_result_value(deviation, own_key, "share")
                         : read_result_value(deviation, own_key, path);
  if (display.unit.offset != 0) target.deviation -= zero_of_scale(deviation, own_key);  // a difference, even in degC
  if (!(target.deviation > 0)) fields.fail("standard_deviation", "expected more than 0");
  return target;
}

/// From second differences of ln H, which a smooth function hardly has. Their running median is not misled by a sharp
/// peak, and for complex normal noise of deviation s it is 1.177 sqrt(6) s. No measurement is trusted beyond 1 %.
std::vector<double> noise_of(const Receptance& function) {
  constexpr long reach = 20;
  const std::vector<Complex>& h = function.values;
  std::vector<double> bends(h.size() - 2);
  for (size_t k = 0; k < bends.size(); ++k) bends[k] = std::abs(std::log(h[k] / h[k + 1] * (h[k + 2] / h[k + 1])));
  std::vector<double> noise(h.size());
  for (long k = 0; k < std::ssize(h); ++k) {
    const std::vector<double> near(bends.begin() + std::max(k - reach, 0L),
                                   bends.begin() + std::min(k + reach, std::ssize(bends)));
    noise[k] = std::max(0.01, percentile(near, 0.5) / (1.177 * std::sqrt(6)));
  }
  return noise;
}

/// The points within the analysis's frequencies, thinned evenly if they are very many.
FitTap tap_within(const Measurement& source, const Fields& analysis) {
  const auto [lowest, highest] = std::ranges::minmax(analysis.numbers("frequencies"));
  std::vector<size_t> within;
  for (size_t k = 0; k < source.function.values.size(); ++k) {
    const double frequency = source.function.frequencies[k];
    if (frequency > 0 && frequency >= lowest * (1 - 1e-9) && frequency <= highest * (1 + 1e-9) &&
        std::abs(source.function.values[k]) > 0)
      within.push_back(k);
  }
  if (within.size() < 10)
    analysis.fail("frequencies", fmt::format(R"(only {} points of "{}" lie within them, and a fit needs 10)",
                                             within.size(), source.name));
  FitTap tap{source.name, {}};
  for (size_t k = 0; k < within.size(); k += 1 + (within.size() - 1) / max_tap_points) {
    tap.measured.frequencies.push_back(source.function.frequencies[within[k]]);
    tap.measured.values.push_back(source.function.values[within[k]]);
  }
  tap.noise = noise_of(tap.measured);
  tap.peaks = find_peaks(tap.measured, true);
  return tap;
}

/// An `frf` as the trials run it: at the measured frequencies.
struct TapAnalysis {
  std::string name;
  std::string probe;
  std::string direction;
  std::vector<double> frequencies{};
};

TapAnalysis read_taps(const Fields& fit, const std::string& name, const CaseContext& context, size_t first_place,
                      std::vector<FitTap>& taps) {
  const std::vector<NamedTable> tables = tables_of(context.root, "analysis");
  const auto source = std::ranges::find(tables, name, &NamedTable::name);
  if (source == tables.end())
    fit.fail("analysis", fmt::format(R"(no analysis is named "{}"; {})", name, suggest(name, names_of(tables))));
  if (analysis_types_of(context).at(name) != "frf" || source->table->find("measured") == nullptr)
    fit.fail("analysis", fmt::format(R"("{}" must be an frf analysis with an [[analysis.measured]] table)", name));
  const auto is_frf = [](const AnalysisType& type) { return type.schema.name == "frf"; };
  const Fields fields(std::ranges::find_if(analysis_types(), is_frf)->schema, *source->table, source->path);
  TapAnalysis analysis{name, fields.text("input"), fields.text("direction")};
  Warnings reported_elsewhere;
  const size_t first = taps.size();
  std::set<double> all;
  for (const Measurement& measurement :
       read_measurements(fields, context.model, analysis.direction.front() - 'x', reported_elsewhere)) {
    const std::vector<double>& own = taps.emplace_back(tap_within(measurement, fields)).measured.frequencies;
    all.insert(own.begin(), own.end());
  }
  analysis.frequencies.assign(all.begin(), all.end());
  for (FitTap& tap : std::span(taps).subspan(first)) {
    for (const double frequency : tap.measured.frequencies)
      tap.places.push_back(
          first_place + 2 * (std::ranges::lower_bound(analysis.frequencies, frequency) - analysis.frequencies.begin()));
  }
  return analysis;
}

void run_at_measured_frequencies(const TapAnalysis& analysis, const Location& where, Node& root) {
  Node list{Node::Kind::list, "", where, 0, "", {}};
  for (const double frequency : analysis.frequencies)
    list.items.push_back(Node::of_text(fmt::format("{} rad/s", frequency), where));
  set_key(root, "analysis." + analysis.name + ".frequencies", list);
  visit_key(root, "analysis." + analysis.name, where, [](Node& table, const std::string&) {
    std::erase_if(table.items, [](const Node& item) { return item.key == "measured"; });
  });
}

bool add_tap_series(const TapAnalysis& analysis, const Value& summary, std::vector<double>& series) {
  if (summary.at("peaks").kind() == Value::Kind::null) return false;
  const Value& response = summary.at("probes").at(analysis.probe).at(analysis.direction);
  for (size_t k = 0; k < analysis.frequencies.size(); ++k) {
    const double amplitude = response.at("amplitude_m_per_n").at(k).number();
    if (!(amplitude > 0)) return false;
    series.insert(series.end(), {amplitude, response.at("phase_deg").at(k).number() * pi / 180});
  }
  return true;
}

std::vector<double> target_residuals(const std::vector<FitTarget>& targets, const Trial& trial) {
  std::vector<double> rows(targets.size());
  for (size_t i = 0; i < rows.size(); ++i)
    rows[i] = (trial.readings[i].value - targets[i].value) / targets[i].deviation;
  return rows;
}

}  // namespace

Receptance FitTap::computed(const Trial& trial) const {
  Receptance function = measured;
  for (size_t k = 0; k < places.size(); ++k)
    function.values[k] = std::polar(trial.series[places[k]], trial.series[places[k] + 1]);
  return function;
}

std::vector<double> FitData::residuals(const Trial& trial) const {
  if (!trial.failure.empty()) return {};
  std::vector<double> rows = target_residuals(targets, trial);
  for (const FitTap& tap : taps) {
    const Receptance model = tap.computed(trial);
    for (size_t k = 0; k < model.values.size(); ++k) {
      const Complex difference = std::log(model.values[k] / tap.measured.values[k]) / tap.noise[k];
      rows.insert(rows.end(), {difference.real(), difference.imag()});
    }
  }
  return rows;
}

/// Peaks are paired in order if both functions have as many, and otherwise each measured one with the nearest. A
/// frequency is weighed as known to 1 %, and a height to 30 %.
std::vector<double> FitData::peak_residuals(const Trial& trial) const {
  if (!trial.failure.empty()) return {};
  std::vector<double> rows = target_residuals(targets, trial);
  for (const FitTap& tap : taps) {
    const Receptance model = tap.computed(trial);
    std::vector<Peak> peaks = find_peaks(model, true);
    if (peaks.empty()) {  // its resonances lie beyond the frequencies, on the side where it is largest
      const size_t top = std::ranges::max_element(model.values, {}, [](Complex value) { return std::abs(value); }) -
                         model.values.begin();
      peaks.push_back({model.frequencies[top], std::abs(model.values[top])});
    }
    for (size_t i = 0; i < tap.peaks.size(); ++i) {
      const Peak& measured = tap.peaks[i];
      const auto apart = [&](const Peak& peak) { return std::abs(std::log(peak.frequency / measured.frequency)); };
      const Peak own = peaks.size() == tap.peaks.size() ? peaks[i] : std::ranges::min(peaks, {}, apart);
      const double weight = std::sqrt(measured.amplitude / std::ranges::max(tap.peaks, {}, &Peak::amplitude).amplitude);
      rows.insert(rows.end(), {weight * std::log(own.frequency / measured.frequency) / 0.01,
                               weight * std::log(own.amplitude / measured.amplitude) / 0.3});
    }
  }
  return rows;
}

double FitData::misfit(const FitTap& tap, const Trial& trial) {
  const Receptance model = tap.computed(trial);
  double sum = 0;
  for (size_t k = 0; k < model.values.size(); ++k) sum += std::norm(std::log(model.values[k] / tap.measured.values[k]));
  return std::sqrt(sum / static_cast<double>(model.values.size()));
}

double FitData::misfit(const Trial& trial) const {
  if (!trial.failure.empty()) return NAN;
  double sum = 0;
  for (size_t i = 0; i < targets.size(); ++i) {
    const DisplayUnit unit = display_of(plan.wanted[i].path).unit;  // so that a temperature counts from 0 degC
    sum += std::pow((trial.readings[i].value - targets[i].value) /
                        std::max(std::abs(unit(targets[i].value) / unit.factor), targets[i].deviation),
                    2);
  }
  for (const FitTap& tap : taps) sum += std::pow(misfit(tap, trial), 2);
  return std::sqrt(sum / static_cast<double>(targets.size() + taps.size()));
}

FitData read_fit_data(const Fields& fields, const CaseContext& context) {
  std::vector<Requirement> wanted;
  std::vector<FitTarget> targets;
  for (const Node& entry :
       dotted_entries(fields.has("targets") ? fields.node("targets") : Node(), {"standard_deviation"})) {
    const std::string key = fields.path_of("targets") + "." + entry.key;
    wanted.push_back(read_study_result(entry.key, entry.where, key, context));
    targets.push_back(read_target(entry, key, wanted.back().path));
  }
  std::vector<FitTap> taps;
  std::vector<TapAnalysis> analyses;
  size_t places = 0;
  for (const std::string& name : fields.has("analysis") ? fields.words("analysis") : std::vector<std::string>()) {
    if (std::ranges::count(analyses, name, &TapAnalysis::name) > 0)
      fields.fail("analysis", fmt::format(R"("{}" is named twice)", name));
    places += 2 * analyses.emplace_back(read_taps(fields, name, context, places, taps)).frequencies.size();
  }
  if (targets.empty() && taps.empty())
    fields.fail(
        "targets",
        R"(expected measured values such as { "tap.modes.0.frequency_hz" = "820 Hz" }, or give analysis, the name of an frf with a tap test)");
  FitData data{plan_trials(fields, context, wanted, {.more_analyses = names_of(analyses)}), targets, taps};
  for (const TapAnalysis& analysis : analyses)
    run_at_measured_frequencies(analysis, fields.where(), data.plan.base.root);
  data.plan.add_series = [analyses](const AnalysisResults& results, std::vector<double>& series) {
    const auto own = std::ranges::find(analyses, results.name, &TapAnalysis::name);
    return own == analyses.end() || add_tap_series(*own, results.summary, series);
  };
  return data;
}

}  // namespace whorl
