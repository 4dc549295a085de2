// The `static` analysis: deflection and reactions under the steady loads.
#include <fmt/core.h>

#include <map>

#include "analyses/common/analysis.h"
#include "analyses/common/bearing_results.h"
#include "analyses/common/section_plots.h"
#include "analyses/common/set_results.h"
#include "analyses/frequency/mode_results.h"
#include "analyses/frequency/stability_check.h"
#include "analyses/steady/influence.h"
#include "analyses/steady/shaft_loads.h"
#include "analyses/steady/tip_shares.h"
#include "results/display.h"
#include "solvers/frequency/harmonic.h"
#include "solvers/frequency/stability.h"
#include "solvers/reduced/adaptive_solve.h"
#include "solvers/reduced/free_modes.h"
#include "solvers/steady/thermal_solver.h"
#include "structure/visualiser.h"
#include "support/conversions.h"

namespace whorl {
namespace {

/// Three parts for the terminal, without round-off: what is under `floor`, or nothing beside the largest.
std::string triple(const Eigen::Vector3d& parts, double floor, int digits) {
  const Eigen::Vector3d shown = (parts.array().abs() > std::max(floor, 1e-9 * parts.norm())).select(parts, 0.0);
  return fmt::format("({0:.{3}g}, {1:.{3}g}, {2:.{3}g})", shown[0], shown[1], shown[2], digits);
}

void add_probes(const System& system, const Vector& motions, Results& results) {
  Table table{"probes", {"probe", "x_m", "y_m", "z_m", "rx_rad", "ry_rad", "rz_rad"}};
  for (size_t i = 0; i < system.model().probes.size(); ++i) {
    const std::string& name = system.model().probes[i].name;
    const Vector six = motions.segment(6 * system.structure().probe_readings[i], 6);
    results.summary["probes"][name]["displacement_m"] = Value::list(six.head(3));
    results.summary["probes"][name]["rotation_rad"] = Value::list(six.tail(3));
    if (const std::optional<double> angle = system.model().probes[i].angle)
      results.summary["probes"][name]["radial_displacement_m"] = std::cos(*angle) * six[0] + std::sin(*angle) * six[1];
    table.rows.push_back({name, six[0], six[1], six[2], six[3], six[4], six[5]});
    results.headlines.push_back(fmt::format("{} moves by {} um", name, triple(1e6 * six.head(3), 1e-9, 4)));
  }
  results.tables.push_back(table);
}

void add_deflection_figure(const System& system, const Vector& motions, const std::string& when, Results& results) {
  constexpr double least = 1e-9;  // m
  Figure figure{"deflection", "none", "no steady load bends the shaft, " + when, 70};
  double largest = least;
  for (size_t i = 0; i < system.model().probes.size(); ++i) {
    const double sideways = motions.segment(6 * system.structure().probe_readings[i], 2).norm();
    // An unsymmetric mesh turns a little of any axial motion sideways.
    if (sideways < 1e-3 * std::abs(motions[6 * system.structure().probe_readings[i] + motion::z])) continue;
    if (sideways > largest)
      figure = {system.model().probes[i].name + " deflection", shown(sideways, "x_m"), "sideways, " + when, 40};
    largest = std::max(largest, sideways);
  }
  if (largest > least || (results.figures.empty() && !system.model().probes.empty())) results.figures.push_back(figure);
}

void add_reactions(const System& system, const ReducedBasis& basis, const OperatingPoint& point, Results& results) {
  Table table{"reactions", {"part", "x_n", "y_n", "z_n", "mx_n_m", "my_n_m", "mz_n_m"}};
  const auto add = [&](const std::string& name, const Six& f, bool is_whole = true) {
    table.rows.push_back({name, f[0], f[1], f[2], f[3], f[4], f[5]});
    if (is_whole)
      results.headlines.push_back(fmt::format("{} pushes with {} N", name, triple({f[0], f[1], f[2]}, 1e-9, 5)));
  };
  std::vector<Six> bearing_forces;
  for (size_t i = 0; i < point.responses.size(); ++i) {
    add(system.bearings()[i].name(), point.forces[i], system.model().bearings[i].share == 1);
    bearing_forces.push_back(point.responses[i].force);
  }
  results.summary["bearings"] = bearings_value(system, point);
  const std::vector<Six> reactions = basis.reduced().reactions(point.position, point.conditions(), bearing_forces);
  for (size_t i = 0; i < reactions.size(); ++i) {
    const std::string& name = system.model().supports[i].name;
    results.summary["supports"][name]["force_n"] = Value::list(std::span(reactions[i]).first(3));
    results.summary["supports"][name]["moment_n_m"] = Value::list(std::span(reactions[i]).last(3));
    add(name, reactions[i]);
  }
  results.tables.push_back(table);
}

void add_deflection(const System& system, const Vector& motions, Results& results) {
  Table table{"deflection", {"body", "position_m", "x_m", "y_m", "z_m"}};
  Plot plot{"Deflection of the axis", "z (mm)", "displacement (um)"};
  for (const Body& body : system.model().bodies) {
    for (int i = 0; i < 3; ++i)
      plot.curves.push_back(
          {body.name + " " + motion_names.at(i), Curve::Style::line, static_cast<int>(plot.curves.size())});
  }
  for (const auto& [place, station, length] : system.structure().axis) {
    const double* six = &motions[6 * station];
    table.rows.push_back({system.model().bodies[place.body].name, place.z, six[0], six[1], six[2]});
    for (int i = 0; i < 3; ++i) plot.curves[3 * place.body + i].add(1e3 * place.z, 1e6 * six[i]);
  }
  results.tables.push_back(table);
  results.plots.push_back(plot);
}

/// Adds stress to the last scene, with its peak and the radial growth at each probe whose body has one.
void add_stress_field(System& system, const Vector& dofs, Results& results) {
  const Structure& structure = system.structure();
  for (const Probe& probe : system.model().probes) {
    const DiscreteBody& body = *structure.bodies[probe.place.body];
    const std::optional<double> growth =
        body.radial_growth(seat_of(probe), dofs.data() + structure.first_dofs[probe.place.body]);
    if (!growth) continue;
    results.summary["probes"][probe.name]["radial_growth_m"] = *growth;
    if (body.has_spin_stress)
      results.headlines.push_back(fmt::format("{} grows by {:.4g} um in radius", probe.name, 1e6 * *growth));
  }
  for (size_t index = 0; index < structure.bodies.size(); ++index) {
    const DiscreteBody& body = *structure.bodies[index];
    const std::vector<double> stresses = body.section_stresses(dofs.data() + structure.first_dofs[index]);
    if (!stresses.empty())
      results.plots.push_back(
          section_map(system.model().bodies[index].name + ": largest von Mises stress around the axis (MPa)",
                      {{body.section.get(), stresses.data()}}, 1e-6, 0));
  }
  const PointArray stress{"stress_pa", 6, system.visualiser().stress(dofs)};
  PointArray equivalent{"von_mises_pa"};
  std::array<double, 3> peak{};  // the stress, its radius and its z
  for (size_t point = 0; 6 * point < stress.values.size(); ++point) {
    const float* s = &stress.values[6 * point];
    const float* at = &system.visualiser().output_mesh()->points[3 * point];
    double square = 0;
    for (int i = 0; i < 3; ++i) square += std::pow(s[i] - s[(i + 1) % 3], 2) / 2 + 3 * std::pow(s[3 + i], 2);
    equivalent.values.push_back(static_cast<float>(std::sqrt(square)));
    peak = std::max(peak, {std::sqrt(square), std::hypot(at[0], at[1]), at[2]});
  }
  peak = std::ranges::max(structure.comm.parallel_map(structure.comm.size(), [&](size_t) { return peak; }));
  results.summary["largest_stress"]["von_mises_pa"] = peak[0];
  results.summary["largest_stress"]["radius_m"] = peak[1];
  results.summary["largest_stress"]["z_m"] = peak[2];
  results.headlines.push_back(fmt::format("largest von Mises stress {:.4g} MPa, at radius {:.4g} mm and z = {:.4g} mm",
                                          1e-6 * peak[0], 1e3 * peak[1], 1e3 * peak[2]));
  std::vector<PointArray>& arrays = results.scenes.back().frames.front().arrays;
  arrays.insert(arrays.end(), {stress, equivalent});
}

/// An equilibrium lasts if no displacement meets a force that drives it further, and no vibration about it grows.
void add_stability(System& system, ReducedBasis& basis, const OperatingPoint& point, Results& results) {
  struct Verdict {
    bool fed = false;
    bool negative = false;
    bool buckled = false;
    bool suspect = false;
  };
  const auto check = [&] {
    Verdict verdict;
    system.workers().throw_on_all([&] {
      const LinearisedModel linearised(basis.reduced(), point, true);
      verdict = {std::ranges::any_of(
                     linearised.blocks(),
                     [&](const Block& block) { return RootCounter(linearised, block).feeding_frequency() > 0; }),
                 has_negative_stiffness(linearised), buckles(linearised), may_be_unstable(linearised)};
    });
    return verdict;
  };
  Verdict verdict = check();
  if (verdict.fed && !verdict.negative && !verdict.suspect) {
    // A static basis lacks the modes that such a bearing could feed.
    basis.raise_cutoff(system.free_modes().frequency_above(4));
    cover_frequency(basis, point.speed, point.speed);
    verdict = check();
  }
  results.summary["stable"] = false;
  if (verdict.negative) {
    return results.warnings.add(
        Severity::danger,
        verdict.buckled
            ? "this equilibrium is unstable: the shaft buckles under its axial load, and would not stay as shown"
            : "this equilibrium is unstable: a negative stiffness, such as a magnetic pull, outweighs what holds the "
              "shaft, which would not stay as shown");
  }
  std::vector suspects{point.speed};
  const std::optional<ModeSet> unstable =
      verdict.suspect ? confirm_instability(system, basis, suspects, results.warnings) : std::nullopt;
  results.summary["stable"] = !unstable && results.warnings.has("count of roots") ? Value() : Value(!unstable);
  if (unstable)
    results.warnings.add("unstable",
                         describe_instability(*unstable) +
                             "; it does not stay in this equilibrium, and a campbell analysis finds the onset",
                         Severity::danger);
}

/// The bodies' thermal growth is free of stress, and so is no part of the equilibrium's position.
void add_thermal_growth(const System& system, const Vector& temperatures, Vector& motions) {
  const ThermalModel& bodies = system.thermal_model();
  std::map<int, double> growths;
  for (const AxisSample& sample : system.structure().axis)
    growths[sample.station] = bodies.growth_at(sample.place.body, {sample.place.z}, temperatures).axial;
  for (size_t i = 0; i < system.model().probes.size(); ++i)
    growths[system.structure().probe_readings[i]] = bodies.growth_at(system.model().probes[i], temperatures).axial;
  for (const auto& [station, growth] : growths) motions[6 * station + motion::z] += growth;
}

struct StaticState {
  ThermalState state{};  ///< it has no temperatures when cold
  EnrichmentRequest enrichment{};
  auto members() { return std::tie(state, enrichment); }
};

Results run_static(System& system, double speed, const SolveSettings& settings, const std::optional<TipSettings>& tip) {
  ReducedBasis basis(system, settings, tip_load(system.structure(), tip));
  Equilibrium equilibrium(basis.reduced());
  const ThermalState state =
      solve_each(basis, 1,
                 [&](size_t) {
                   StaticState found{settings.warm ? ThermalSolver(basis.reduced()).steady(speed)
                                                   : ThermalState{.point = equilibrium.at(speed)}};
                   found.enrichment = std::exchange(found.state.point.enrichment, {});
                   return found;
                 })
          .front()
          .state;
  const OperatingPoint& point = state.point;
  if (point.outcome == Outcome::unheld || point.outcome == Outcome::diverged) throw SolveError(point.failure);
  Results results{.warnings = point.warnings};
  results.summary["speed_rpm"] = to_rpm(speed);
  results.summary["equilibrium"] = point.status();
  for (const char* key : {"probes", "bearings", "bearing_sets", "supports"})
    results.summary[key] = point.exists() ? Value::object() : Value();
  for (const char* key : {"stable", "shaft"}) results.summary[key] = Value();
  if (!point.exists()) return results;
  check_residual(point.residual, settings.tolerance, results.warnings);
  results.summary["residual"] = point.residual;

  Vector motions = times(basis.reduced().stations, padded(point.position, basis.reduced().size()));
  if (settings.warm) {
    add_thermal_growth(system, state.temperatures, motions);
    results.summary["highest_temperature_k"] = state.temperatures.maxCoeff();
  }
  add_probes(system, motions, results);
  if (tip) add_tip_shares(basis, point, *tip, results);
  add_deflection_figure(system, motions, describe_state(speed, settings.warm), results);
  add_supply_figures(point, describe_state(speed, settings.warm), results);
  add_bearing_rows(system, point, settings.warm ? 0 : 0.2, results);
  add_reactions(system, basis, point, results);
  system.workers().throw_on_all([&] { add_bearing_sets(system, point, results); });
  add_deflection(system, motions, results);
  add_shaft_loads(system, basis.expand(point.position), speed, results);
  if (!traits_of(system.model().bodies.front()).deforms) add_influence_coefficients(basis.reduced(), point, results);
  const bool has_stress =
      std::ranges::any_of(system.structure().bodies, [](const auto& body) { return body->draws_itself; });
  if (system.is_shown || has_stress) {
    const Visualiser& visualiser = system.visualiser();
    results.scenes.push_back({"deflection",
                              visualiser.output_mesh(),
                              {{0, {{"displacement", 3, visualiser.displacement(basis.expand(point.position))}}}}});
  }
  if (has_stress) add_stress_field(system, basis.expand(point.position), results);
  system.workers().throw_on_all([&] { add_surface_fields(system, point, results); });
  add_stability(system, basis, point, results);
  return results;
}

Job prepare_static(const Fields& fields, const CaseContext& context) {
  return {{.spins = fields.number("speed") != 0},
          [speed = fields.number("speed"), settings = read_solve_settings(fields, context.model),
           tip = read_tip(fields, context.model)](System& system) { return run_static(system, speed, settings, tip); }};
}

}  // namespace

AnalysisType static_analysis() {
  Schema schema =
      analysis_schema("static", "Deflection and reactions under the forces and gravity, on nonlinear bearings.");
  add_speed_key(schema);
  add_tip_keys(schema);
  add_solve_keys(schema);
  return {schema, prepare_static};
}

}  // namespace whorl
