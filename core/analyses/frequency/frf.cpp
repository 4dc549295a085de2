// The `frf` analysis: receptances over frequency, at one spin speed.
#include <fmt/core.h>

#include <map>

#include "analyses/frequency/measurements.h"
#include "analyses/frequency/peaks.h"
#include "analyses/frequency/receptance_checks.h"
#include "analyses/frequency/response_results.h"
#include "input/case/case_schema.h"
#include "results/display.h"
#include "support/conversions.h"

namespace whorl {
namespace {

struct FrfSettings {
  double speed = 0;
  std::vector<double> frequencies;
  size_t input = 0;
  int direction = 0;
  SolveSettings solve;
  Warnings warnings{};
  std::optional<SpindleReceptances> spindle{};
  std::vector<Measurement> measurements{};
};

/// The response over frequency to unit loads along `motions` at the input, the first of which is the direction asked
/// for.
class Receptances {
 public:
  Receptances(const Model& model, const FrfSettings& settings, std::vector<int> motions,
              const std::vector<ResponsePoint>& points)
      : model_(model), settings_(settings), motions_(std::move(motions)), points_(points) {
    for (size_t k = 0; k < points.size(); ++k) rising_[settings.frequencies[k]] = k;
  }

  /// In the order of the case's frequencies.
  [[nodiscard]] Complex at(size_t point, size_t probe, int response, int reference) const {
    return points_[point]
        .probes[6 * (model_.probes.size() * (std::ranges::find(motions_, reference) - motions_.begin()) + probe) +
                response];
  }
  [[nodiscard]] Receptance function(size_t probe, int response, int reference) const {
    const auto end = [&](size_t index, int motion) {
      return Receptance::End{static_cast<int>(index) + 1, motion, model_.probes[index].name};
    };
    Receptance result{end(probe, response), end(settings_.input, reference)};
    for (const auto& [frequency, point] : rising_) {
      result.frequencies.push_back(frequency);
      result.values.push_back(at(point, probe, response, reference));
    }
    return result;
  }

 private:
  const Model& model_;
  const FrfSettings& settings_;
  std::vector<int> motions_;
  const std::vector<ResponsePoint>& points_;
  std::map<double, size_t> rising_;
};

std::string receptance_unit(int response, int reference) {
  return fmt::format("{}_per_{}", response >= motion::rx ? "rad" : "m", reference >= motion::rx ? "n_m" : "n");
}

/// In the plane of the force, with the slope along +z as the angle.
void add_plane_receptances(const Model& model, const Receptances& all, const FrfSettings& settings, Results& results) {
  const int along = settings.direction;
  const int about = along == motion::x ? motion::ry : motion::rx;
  for (size_t probe = 0; probe < model.probes.size(); ++probe) {
    for (const auto& [letter, response, reference] :
         {std::tuple("H", along, along), {"L", along, about}, {"N", about, along}, {"P", about, about}}) {
      std::array parts{Value::list(), Value::list()};
      for (size_t k = 0; k < settings.frequencies.size(); ++k) {
        const Complex value =
            (along == motion::y && response != reference ? -1.0 : 1.0) * all.at(k, probe, response, reference);
        parts[0].push_back(value.real());
        parts[1].push_back(value.imag());
      }
      Value& value = results.summary["receptances"][model.probes[probe].name][letter];
      value["real_" + receptance_unit(response, reference)] = std::move(parts[0]);
      value["imag_" + receptance_unit(response, reference)] = std::move(parts[1]);
    }
  }
}

/// Everything at the input, and for the universal file also the other probes along the force.
void add_receptance_files(const Model& model, const Receptances& all, const FrfSettings& settings,
                          std::vector<int> motions, Results& results) {
  std::ranges::sort(motions);
  Table table{"receptances", {"frequency_hz"}};
  for (const int response : motions) {
    for (const int reference : motions) {
      const Receptance& function = results.receptances.emplace_back(all.function(settings.input, response, reference));
      table.rows.resize(function.values.size());
      for (const char* part : {"real", "imag"})
        table.headings.push_back(fmt::format("{}_{}_{}_{}", motion_names.at(response), motion_names.at(reference), part,
                                             receptance_unit(response, reference)));
      for (size_t k = 0; k < function.values.size(); ++k) {
        if (table.rows[k].empty()) table.rows[k].emplace_back(to_hz(function.frequencies[k]));
        table.rows[k].insert(table.rows[k].end(), {function.values[k].real(), function.values[k].imag()});
      }
    }
  }
  results.tables.push_back(std::move(table));
  for (size_t probe = 0; probe < model.probes.size(); ++probe) {
    if (probe != settings.input)
      results.receptances.push_back(all.function(probe, settings.direction, settings.direction));
  }
}

Value list_peaks(const Measurement& source, bool measured, Table& table, Results& results) {
  Value list = Value::list();
  for (const auto& [frequency, amplitude, damping_ratio] : find_peaks(source.function, measured)) {
    Value peak;
    peak["frequency_hz"] = to_hz(frequency);
    peak["amplitude_m_per_n"] = amplitude;
    peak["damping_ratio"] = damping_ratio ? Value(*damping_ratio) : Value();
    table.rows.push_back({source.name, peak.at(0), peak.at(1), peak.at(2)});
    results.headlines.push_back(fmt::format(
        "{}: peak of {:.4g} um/N at {:.5g} Hz, {}", source.name, 1e6 * amplitude, to_hz(frequency),
        damping_ratio ? fmt::format("damping {:.3g} %", 100 * *damping_ratio) : "too narrow for the frequency step"));
    list.push_back(std::move(peak));
  }
  const auto highest =
      std::ranges::max_element(list.items(), {}, [](const Value& peak) { return peak.at(1).number(); });
  if (highest != list.items().end())
    results.figures.push_back({"resonance", shown(highest->at(1).number(), "amplitude_m_per_n"),
                               fmt::format("the highest peak of {}, at {}", measured ? source.name : "the model",
                                           shown(highest->at(0).number(), "frequency_hz")),
                               42});
  return list;
}

/// The model and the measurements at the input, over the model's frequencies.
void add_comparison(const Receptance& model, std::vector<Measurement> sources, Results& results) {
  sources.insert(sources.begin(), {"model", model});
  Table table{"peaks", {"source", "frequency_hz", "amplitude_m_per_n", "damping_ratio"}};
  Plot amplitudes{"Model and measurement: amplitude", "frequency (Hz)", "um/N", true};
  Plot reals{"Model and measurement: real part", "frequency (Hz)", "um/N"};
  for (const Measurement& source : sources) {
    const int index = static_cast<int>(amplitudes.curves.size());
    Measurement within{source.name, {}};
    Curve& amplitude =
        amplitudes.curves.emplace_back(Curve{source.name, index == 0 ? Curve::Style::line : Curve::Style::thin, index});
    Curve& real = reals.curves.emplace_back(amplitude);
    for (size_t k = 0; k < source.function.values.size(); ++k) {
      const double frequency = source.function.frequencies[k];
      if (frequency < model.frequencies.front() || frequency > model.frequencies.back()) continue;
      within.function.frequencies.push_back(frequency);
      within.function.values.push_back(source.function.values[k]);
      amplitude.add(to_hz(frequency), 1e6 * std::abs(source.function.values[k]));
      real.add(to_hz(frequency), 1e6 * source.function.values[k].real());
    }
    if (amplitude.x.empty())
      results.warnings.add(fmt::format("\"{}\" has no point within the analysis's frequencies", source.name));
    if (index > 0) check_measured_size(source.name, within.function, model, results.warnings);
    const Value peaks = list_peaks(within, index > 0, table, results);
    (index == 0 ? results.summary["peaks"] : results.summary["measured"][source.name]["peaks"]) = peaks;
  }
  for (const std::vector<Value>& row : table.rows) {
    if (amplitudes.curves.size() == sources.size()) amplitudes.curves.push_back({"peaks", Curve::Style::markers, -1});
    amplitudes.curves.back().add(row[1].number(), 1e6 * row[2].number());
  }
  results.tables.push_back(std::move(table));
  if (sources.size() > 1) results.plots.insert(results.plots.begin(), {amplitudes, reals});
}

Results run_frf(System& system, const FrfSettings& settings) {
  const Structure& structure = system.structure();
  // A moment on a part that nothing holds in tilt has no static response, nor one without inertia any at all.
  std::vector<int> motions{settings.direction};
  if (settings.direction != motion::z)
    std::ranges::remove_copy(lateral_motions, std::back_inserter(motions), settings.direction);
  std::vector<Excitation> excitations;
  std::vector<double> hz;
  for (const double frequency : settings.frequencies) {
    excitations.push_back({settings.speed, solvable_frequency(structure, frequency, settings.spindle)});
    hz.push_back(to_hz(frequency));
  }
  Results results{.warnings = settings.warnings};
  const auto solve = [&] {
    const Matrix loads = probe_loads(structure, settings.input, motions, settings.spindle);
    ResponseSolver response_solver(system, loads, ComplexMatrix::Identity(loads.cols(), loads.cols()), excitations,
                                   settings.solve, results.warnings);
    response_solver.check_stability(results.warnings);
    return response_solver.points();
  };
  std::vector<ResponsePoint> points;
  try {
    points = solve();
  } catch (const SolveError&) {
    if (motions.size() == 1 || settings.spindle) throw;
    motions.resize(1);
    points = solve();
  }
  for (size_t k = 0; settings.spindle && k < points.size() && !points[k].probes.empty(); ++k) {
    const Index rows = 6 * std::ssize(structure.probe_stations);
    const ComplexMatrix coupled = settings.spindle->couple(ComplexMatrix::Map(points[k].probes.data(), rows, 8),
                                                           settings.frequencies[k], settings.speed);
    points[k].probes.assign(coupled.data(), coupled.data() + coupled.size());
  }
  results.summary["speed_rpm"] = to_rpm(settings.speed);
  results.summary["frequencies_hz"] = Value::list(hz);
  add_response(system, hz, points, {"frequency_hz", "frequency (Hz)", "Hz", "amplitude_m_per_n", "um/N"}, results);
  for (const char* key : {"peaks", "receptances"}) results.summary[key] = Value();
  if (points.front().probes.empty()) return results;

  const Receptances all(system.model(), settings, motions, points);
  if (motions.size() > 1) add_plane_receptances(system.model(), all, settings, results);
  add_comparison(all.function(settings.input, settings.direction, settings.direction), settings.measurements, results);
  add_receptance_files(system.model(), all, settings, motions, results);
  return results;
}

Job prepare_frf(const Fields& fields, const CaseContext& context) {
  FrfSettings settings{fields.number("speed"), fields.numbers("frequencies"),
                       read_part(fields, "input", names_of(context.model.probes), "probe"),
                       fields.text("direction").front() - 'x', read_solve_settings(fields, context.model)};
  settings.spindle = read_spindle(fields, context.model, settings.warnings);
  settings.measurements = read_measurements(fields, context.model, settings.direction, settings.warnings);
  const auto [lowest, highest] = std::ranges::minmax(settings.frequencies);
  if (settings.spindle) {
    if (settings.direction == motion::z) fields.fail("direction", "a spindle's receptances couple along x and y alone");
    const auto [from, to] = range_of(*settings.spindle);
    if (lowest < from * (1 - 1e-6) || highest > to * (1 + 1e-6))
      fields.fail("frequencies", fmt::format("the spindle's file covers {:.7g} to {:.7g} Hz; stay within that",
                                             to_hz(from), to_hz(to)));
    if (!has_points_at(*settings.spindle, settings.frequencies))
      check_spindle_step(*settings.spindle, settings.warnings);
  }
  return {{.frequency = highest, .spins = settings.speed != 0},
          [settings](System& system) { return run_frf(system, settings); }};
}

}  // namespace

AnalysisType frf_analysis() {
  Schema schema =
      analysis_schema("frf", "The response at the probes to a harmonic unit force that does not turn with the rotor.");
  add_speed_key(schema);
  limit_rate(schema.numbers("frequencies", "rad/s", "Frequencies of the force, as a list or a range."))
      .required()
      .at_least(0);
  schema.text("input", "The probe at which the force acts.").required();
  schema.choice("direction", {"x", "y", "z"}, "Direction of the force.").defaults_to("x");
  add_measurement_keys(schema);
  add_solver_key(schema);
  add_solve_keys(schema);
  return {schema, prepare_frf};
}

}  // namespace whorl
