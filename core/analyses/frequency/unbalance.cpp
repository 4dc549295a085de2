// The `unbalance` analysis: the once-per-turn response over speed.
#include <fmt/core.h>

#include "analyses/frequency/response_results.h"
#include "analyses/frequency/unbalance_peaks.h"
#include "results/display.h"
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
      if (!points[k].bearing_forces.empty() && curve.y.back() > points[k].force_reserves[i])
        results.warnings.add(
            "saturation",
            fmt::format(
                R"(at {:.6g} rpm the unbalance asks {:.3g} N of bearing "{}", which has {:.3g} N left below its limit; )"
                "this linear result does not hold there, and a transient analysis shows what happens",
                rpm[k], curve.y.back(), name, points[k].force_reserves[i]),
            Severity::danger);
    }
    results.summary["bearings"][name]["radial_force_n"] = Value::list(curve.y);
  }
  if (!plot.curves.empty()) results.plots.push_back(plot);
}

void add_peaks(const Model& model, const std::vector<UnbalancePeak>& peaks, Results& results) {
  Table table{"peaks", {"probe", "speed_rpm", "amplitude_m", "amplification_factor"}};
  for (const Probe& probe : model.probes) results.summary["probes"][probe.name]["peaks"] = Value::list();
  for (const auto& [probe, speed, amplitude, factor] : peaks) {
    const std::string& name = model.probes[probe].name;
    const std::vector<Value>& row = table.rows.emplace_back(std::vector<Value>{name, to_rpm(speed), amplitude, factor});
    Value value;
    for (size_t k = 1; k < row.size(); ++k) value[table.headings[k]] = row[k];
    results.summary["probes"][name]["peaks"].push_back(std::move(value));
    if (std::isinf(amplitude)) {
      std::erase_if(results.headlines, [&](const std::string& line) { return line.starts_with(name + ": largest"); });
      results.headlines.push_back(fmt::format("{}: unbounded peak at {:.6g} rpm", name, to_rpm(speed)));
      results.warnings.add("undamped peak", fmt::format("the resonance at {:.6g} rpm has next to no damping, so its "
                                                        "peak is unbounded; give the model its damping",
                                                        to_rpm(speed)));
      continue;
    }
    results.headlines.push_back(
        fmt::format("{}: the orbit's major radius peaks at {:.4g} um, at {:.6g} rpm{}", name, 1e6 * amplitude,
                    to_rpm(speed), std::isnan(factor) ? "" : fmt::format(", amplification factor {:.3g}", factor)));
  }
  results.tables.insert(results.tables.begin(), std::move(table));
}

/// The largest orbit of any probe, at the speeds asked for or at a peak between them, up to the top speed.
void add_orbit_figure(const Model& model, const std::vector<double>& speeds, const std::vector<ResponsePoint>& points,
                      std::vector<UnbalancePeak> orbits, Results& results) {
  for (size_t k = 0; k < points.size(); ++k) {
    for (size_t probe = 0; probe < model.probes.size(); ++probe)
      orbits.push_back({probe, speeds[k], points[k].major_radius(probe)});
  }
  const double top = (1 + 1e-9) * model.top_speed.value_or(HUGE_VAL);
  std::erase_if(orbits,
                [&](const UnbalancePeak& orbit) { return std::isnan(orbit.amplitude) || std::abs(orbit.speed) > top; });
  if (orbits.empty()) return;
  const UnbalancePeak largest = std::ranges::max(orbits, {}, &UnbalancePeak::amplitude);
  results.figures.push_back({"unbalance orbit",
                             std::isinf(largest.amplitude) ? "unbounded" : shown(largest.amplitude, "amplitude_m"),
                             fmt::format("the largest radius, of {} at {}", model.probes[largest.probe].name,
                                         shown(to_rpm(largest.speed), "speed_rpm")),
                             35});
}

Results run_unbalance(System& system, const std::vector<double>& speeds, const SolveSettings& settings) {
  std::vector<Excitation> excitations;
  std::vector<double> rpm;
  for (const double speed : speeds) {
    excitations.push_back(unbalance_at(speed));
    rpm.push_back(to_rpm(speed));
  }
  Results results;
  ResponseSolver response_solver(system, unbalance_load(system), Eigen::Vector2cd(1, Complex(0, 1)), excitations,
                                 settings, results.warnings);
  UnbalancePeaks found = find_unbalance_peaks(response_solver, speeds, results.warnings);
  for (UnbalancePeak& peak : found.peaks) {
    if (settings.full_order && std::isfinite(peak.amplitude))
      peak.amplitude = response_solver.respond_in_full({unbalance_at(peak.speed)}).front().major_radius(peak.probe);
  }
  results.summary["speeds_rpm"] = Value::list(rpm);
  add_response(system, rpm, response_solver.points(), {"speed_rpm", "speed (rpm)", "rpm", "amplitude_m", "um"}, results,
               found.between);
  add_bearing_forces(system, rpm, response_solver.points(), results);
  add_peaks(system.model(), found.peaks, results);
  add_orbit_figure(system.model(), speeds, response_solver.points(), found.peaks, results);
  for (Plot& plot : results.plots) plot.working_range = {0, to_rpm(system.model().top_speed.value_or(0))};
  results.summary["unstable_speeds_rpm"] = Value::list();
  for (const double speed : response_solver.check_stability(results.warnings))
    results.summary["unstable_speeds_rpm"].push_back(to_rpm(speed));
  return results;
}

Job prepare_unbalance(const Fields& fields, const CaseContext& context) {
  if (context.model.unbalances.empty()) fields.fail("type", "the case has no [[unbalance]] to respond to");
  if (context.model.probes.empty()) fields.fail("type", "the case has no [[probe]] at which to report the response");
  const std::vector<double>& speeds = fields.numbers("speeds");
  return {{.frequency = fastest_of(speeds), .spins = any_spin(speeds)},
          [speeds, settings = read_solve_settings(fields, context.model)](System& system) {
            return run_unbalance(system, speeds, settings);
          }};
}

}  // namespace

AnalysisType unbalance_analysis() {
  Schema schema = analysis_schema(
      "unbalance", "The response at the probes, and the bearings' forces, from the unbalances over speed.");
  add_speeds_key(schema);
  add_solver_key(schema);
  add_solve_keys(schema);
  return {schema, prepare_unbalance};
}

}  // namespace whorl
