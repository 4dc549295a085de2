// The `frf` analysis: receptances over frequency, at one spin speed.
#include "analyses/response.h"
#include "input/case_schema.h"
#include "support/conversions.h"

namespace whorl {
namespace {

struct FrfSettings {
  double speed = 0;
  std::vector<double> frequencies;
  size_t input = 0;
  int direction = 0;
  SolveSettings solve;
};

Results run_frf(System& system, const FrfSettings& settings) {
  const Structure& structure = system.structure();
  Matrix load = structure.unit_loads({6 * structure.probe_stations[settings.input] + settings.direction});
  append_columns(load, Matrix::Zero(load.rows(), 1));
  std::vector<Excitation> excitations;
  std::vector<double> hz;
  for (const double frequency : settings.frequencies) {
    excitations.push_back({settings.speed, frequency});
    hz.push_back(to_hz(frequency));
  }
  Results results;
  const std::vector<ResponsePoint> points = sweep_response(system, load, excitations, settings.solve, results.warnings);
  results.summary["speed_rpm"] = to_rpm(settings.speed);
  results.summary["frequencies_hz"] = Value::list(hz);
  add_response(system, hz, points, {"frequency_hz", "frequency (Hz)", "Hz", "amplitude_m_per_n", "um/N"}, results);
  return results;
}

Job prepare_frf(const Fields& fields, const CaseContext& context) {
  const FrfSettings settings{fields.number("speed"), fields.numbers("frequencies"),
                             read_part(fields, "input", names_of(context.model.probes), "probe"),
                             fields.text("direction").front() - 'x', read_solve_settings(fields, context.model)};
  return {{.frequency = std::ranges::max(settings.frequencies), .spins = settings.speed != 0},
          [settings](System& system) { return run_frf(system, settings); }};
}

}  // namespace

AnalysisType frf_analysis() {
  Schema schema =
      analysis_schema("frf", "The response at the probes to a harmonic unit force that does not turn with the rotor.");
  add_speed_key(schema);
  limit_rate(schema.numbers("frequencies", "rad/s", "Of the force, as a list or a range.")).required().at_least(0);
  schema.text("input", "The probe at which the force acts.").required();
  schema.choice("direction", {"x", "y", "z"}, "Of the force.").defaults_to("x");
  add_solve_keys(schema);
  return {schema, prepare_frf};
}

}  // namespace whorl
