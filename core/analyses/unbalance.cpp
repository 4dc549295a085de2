// The `unbalance` analysis: the once-per-turn response over speed.
#include "analyses/response.h"
#include "support/conversions.h"

namespace whorl {
namespace {

void add_bearing_forces(const System& system, const std::vector<double>& rpm, const std::vector<ResponsePoint>& points,
                        Results& results) {
  Table& table = results.tables.back();
  Plot plot{"Radial force on the bearings", "speed (rpm)", "largest in a turn (N)"};
  for (size_t i = 0; i < system.bearings().size(); ++i) {
    const std::string& name = system.bearings()[i].name();
    Curve& curve = plot.curves.emplace_back(Curve{name, Curve::Style::line, static_cast<int>(i)});
    table.headings.push_back(name + "_radial_force_n");
    for (size_t k = 0; k < points.size(); ++k) {
      curve.add(rpm[k], points[k].bearing_forces.empty() ? NAN : points[k].bearing_forces[i]);
      table.rows[k].emplace_back(curve.y.back());
    }
    results.summary["bearings"][name]["radial_force_n"] = Value::list(curve.y);
  }
  if (!plot.curves.empty()) results.plots.push_back(plot);
}

Results run_unbalance(System& system, const std::vector<double>& speeds, const SolveSettings& settings) {
  std::vector<Excitation> excitations;
  std::vector<double> rpm;
  for (const double speed : speeds) {
    excitations.push_back({speed, speed, speed * speed});
    rpm.push_back(to_rpm(speed));
  }
  Results results;
  const std::vector<ResponsePoint> points = sweep_response(
      system, unbalance_load(system), Eigen::Vector2cd(1, Complex(0, 1)), excitations, settings, results.warnings);
  results.summary["speeds_rpm"] = Value::list(rpm);
  add_response(system, rpm, points, {"speed_rpm", "speed (rpm)", "rpm", "amplitude_m", "um"}, results);
  add_bearing_forces(system, rpm, points, results);
  return results;
}

Job prepare_unbalance(const Fields& fields, const CaseContext& context) {
  if (context.model.unbalances.empty()) fields.fail("type", "the case has no [[unbalance]] to respond to");
  if (context.model.probes.empty()) fields.fail("type", "the case has no [[probe]] at which to report the response");
  const std::vector<double>& speeds = fields.numbers("speeds");
  return {{.frequency = std::max(std::ranges::max(speeds), -std::ranges::min(speeds)), .spins = any_spin(speeds)},
          [speeds, settings = read_solve_settings(fields, context.model)](System& system) {
            return run_unbalance(system, speeds, settings);
          }};
}

}  // namespace

AnalysisType unbalance_analysis() {
  Schema schema = analysis_schema(
      "unbalance", "The response at the probes, and the bearings' forces, from the unbalances over speed.");
  add_speeds_key(schema);
  add_solve_keys(schema);
  return {schema, prepare_unbalance};
}

}  // namespace whorl
