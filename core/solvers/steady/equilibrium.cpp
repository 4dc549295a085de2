#include "solvers/steady/equilibrium.h"

#include <fmt/core.h>

#include "numerics/extrapolation.h"
#include "solvers/steady/thermal_solver.h"
#include "structure/prestress.h"
#include "support/conversions.h"

namespace whorl {
namespace {

/// The balance of the structure on its bearings, in the displacement from `origin`.
struct ShiftedProblem : StaticProblem {
  Vector origin;
};

/// The origin is where the stiff bearings are not strained, whatever their misalignment or thermal growth. Their small
/// strain is then an unknown by itself, and not the difference of two large displacements.
ShiftedProblem problem_at(const ReducedModel& reduced, const TermConditions& conditions,
                          const std::vector<BearingThermalState>& thermal_states) {
  ShiftedProblem problem{{reduced.sum_terms(0, conditions), reduced.steady_load(conditions.spin), reduced.rigid_count},
                         Vector::Zero(reduced.size())};
  for (size_t i = 0; i < reduced.bearing_motions.size(); ++i) {
    const BearingState centred = centred_state(*reduced.system, i, conditions.spin);
    problem.links.push_back({&reduced.system->evaluators()[i],
                             centred.speed,
                             reduced.bearing_motions[i],
                             centred.displacement,
                             {},
                             centred.gap_growth,
                             reduced.sensor_motions[i]});
    if (thermal_states.empty()) continue;
    problem.links.back().offset[motion::z] += thermal_states[i].growth;
    problem.links.back().gap_growth += thermal_states[i].gap_growth;
    problem.links.back().temperatures = thermal_states[i].temperatures;
  }
  for (const auto& [bearing, motion, coordinate] : reduced.stiff_motions) {
    const Link& link = problem.links[bearing];
    problem.origin[coordinate] = -link.state(problem.origin).displacement[motion] / link.motions(motion, coordinate);
  }
  if (problem.origin.isZero(0)) return problem;
  for (Link& link : problem.links) link.offset = link.state(problem.origin).displacement;
  for (const StiffMotion& stiff : reduced.stiff_motions) problem.links[stiff.bearing].offset[stiff.motion] = 0;
  problem.load -= times(problem.stiffness, problem.origin);
  return problem;
}

/// In the order of `prestress.h`.
Vector axial_forces_at(const ReducedModel& reduced, const Vector& position, const TermConditions& conditions,
                       const std::vector<Six>& bearing_forces) {
  std::vector<double> forces{reduced.structure().axial_load_size};
  for (const Six& force : bearing_forces) forces.push_back(force[motion::z]);
  for (const Six& force : reduced.reactions(position, conditions, bearing_forces)) forces.push_back(force[motion::z]);
  return Vector::Map(forces.data(), std::ssize(forces));
}

/// A mesh's centre of mass lies a little off the axis, so that its weight seems to turn it. That is no load to be held.
bool is_mesh_torque(const ReducedModel& reduced, const Vector& unheld, const Vector& load) {
  const double noise = 10 * reduced.structure().traits.mesh_asymmetry;  // of the offset over the radius of gyration
  const auto has_torque = [](const auto& force) { return force.load[motion::rz] != 0; };
  if (std::ranges::any_of(reduced.system->model().forces, has_torque) || unheld.norm() > noise * load.norm())
    return false;
  const Matrix motions = times(reduced.stations, unheld).reshaped(6, Eigen::AutoSize);
  return motions.topRows(5).norm() < 1e-6 * motions.row(motion::rz).norm();
}

/// An equilibrium with the geometric stiffness of its own axial forces.
struct PrestressedSolution {
  ShiftedProblem problem;
  StaticSolution solution{};
  Vector axial_forces{};
};

/// Fixed-point iteration on the axial forces, from those in `conditions`, which it updates. They depend little on the
/// bending that they change, so one or two passes are the rule.
PrestressedSolution solve_with_prestress(const ReducedModel& reduced,
                                         const std::vector<BearingThermalState>& thermal_states,
                                         TermConditions& conditions, Vector start) {
  constexpr int max_passes = 30;
  const Matrix& patterns = reduced.structure().prestress_patterns;
  for (int pass = 1;; ++pass) {
    PrestressedSolution found{problem_at(reduced, conditions, thermal_states)};
    auto& [problem, solution, axial_forces] = found;
    solution = solve_equilibrium(problem, padded(start, reduced.size()));
    if (solution.outcome == Outcome::unheld && is_mesh_torque(reduced, solution.unheld, problem.load))
      solution.outcome = Outcome::balanced;
    if (solution.outcome != Outcome::balanced && start.size() > 0)
      solution = solve_equilibrium(problem, Vector::Zero(reduced.size()));
    if (solution.outcome != Outcome::balanced && solution.outcome != Outcome::unheld) return found;

    const Vector position = problem.origin + solution.position;
    axial_forces = axial_forces_at(reduced, position, conditions, solution.forces);
    const Vector before = padded(conditions.prestress, patterns.cols());
    conditions.prestress = transposed_times(patterns, axial_forces);
    if ((conditions.prestress - before).norm() <= 1e-8 * before.norm()) return found;
    // A motion that nothing else holds may be held by the new stiffness, as a pendulum is.
    const double unbalanced = times(Matrix(reduced.sum_terms(0, conditions) - problem.stiffness), position).norm();
    if (solution.outcome == Outcome::balanced &&
        unbalanced <= 1e-2 * reduced.tolerance * times(problem.stiffness, position).norm())
      return found;
    if (pass == max_passes) {
      solution.outcome = Outcome::diverged;
      return found;
    }
    start = solution.position;
  }
}

/// Such as: "rotor" along z.
std::string name_motion(const ReducedModel& reduced, const Vector& motion) {
  constexpr std::array names{"along x", "along y", "along z", "in tilt", "in tilt", "about its axis"};
  const Vector motions = times(reduced.stations, motion);
  std::string name;
  double largest = 0;
  for (const AxisSample& sample : reduced.structure().axis) {
    for (int i = 0; i < 6; ++i) {
      const double size = std::abs(motions[6 * sample.station + i]) * (i < 3 ? 1 : 0.01);  // a turn, at 10 mm
      if (size <= largest) continue;
      largest = size;
      name = fmt::format("\"{}\" {}", reduced.system->model().bodies[sample.place.body].name, names.at(i));
    }
  }
  return name;
}

std::string describe_failure(const ReducedModel& reduced, const StaticSolution& solution, double speed) {
  if (solution.outcome == Outcome::unheld) {
    return fmt::format(
        "a steady load, or a preload that nothing opposes, moves {}, and no bearing or support holds it that way",
        name_motion(reduced, solution.unheld));
  }
  if (solution.outcome == Outcome::diverged)
    return fmt::format("the search for an equilibrium did not converge at {:.6g} rpm", to_rpm(speed));
  std::string text = fmt::format("touchdown in bearing \"{}\" at {:.6g} rpm",
                                 reduced.system->bearings()[solution.touching].name(), to_rpm(speed));
  const double growth = reduced.system->gap_growth(solution.touching, speed);
  if (solution.forces.empty() && growth != 0)
    return text +
           fmt::format("; its gap is closed without a load, and spin alone narrows it by {:.3g} um", -1e6 * growth);
  return solution.forces.empty() ? text : text + "; " + describe_force_at_touchdown(solution.forces[solution.touching]);
}

/// Whether a 6 x 6 matrix is the same along x as along y, in shift and in tilt.
bool is_isotropic(const SixBySix& matrix) {
  return std::ranges::all_of(std::array{motion::x, motion::rx}, [&](size_t x) {
    const size_t xx = 7 * x;
    return std::hypot(matrix[xx] - matrix[xx + 7], matrix[xx + 1] + matrix[xx + 6]) <=
           0.01 * std::abs(matrix[xx] + matrix[xx + 7]);
  });
}

void warn_of_fixed_directions(const Structure& structure, OperatingPoint& point) {
  for (size_t i = 0; i < point.responses.size() && point.speed != 0; ++i) {
    const BearingResponse& response = point.responses[i];
    if (structure.bearing_ends[i].turns_along && !(is_isotropic(response.stiffness) && is_isotropic(response.damping)))
      point.warnings.add(
          "a joint between spinning bodies differs between x and y; those directions stay fixed in the model, though "
          "the real ones turn with the rotor");
  }
}

void linearise_bearings(const StaticProblem& problem, OperatingPoint& point) {
  for (const Link& link : problem.links) {
    const BearingState& state = point.states[point.responses.size()];
    std::optional<Evaluation> response = link.bearing->at(state, Want::report);
    if (!response)
      throw SolveError("bearing \"" + link.bearing->bearing().name() + "\" gave two different answers for one state");
    point.responses.push_back(*response);
    BearingReport& report = response->report;
    point.outputs.push_back(std::move(report.outputs));
    point.warnings.merge(report.warnings);
  }
}

}  // namespace

const char* status_of(Outcome outcome) {
  if (outcome == Outcome::seized) return "seized";
  return outcome == Outcome::touchdown ? "touchdown" : outcome == Outcome::diverged ? "no_equilibrium" : "ok";
}

BearingState centred_state(const System& system, size_t bearing, double speed) {
  BearingState state{system.structure().bearing_ends[bearing].spin_share * speed};
  state.gap_growth = system.gap_growth(bearing, speed);
  for (size_t i = 0; i < 6; ++i) state.displacement[i] = 0 - system.model().bearings[bearing].misalignment[i];
  return state;
}

std::string describe_force_at_touchdown(const Six& force) {
  const auto shown = [](double size) { return size < 1e-6 ? 0 : size; };  // N; less is a film's round-off
  return fmt::format("as its gap closes it carries {:.4g} N radially and {:.4g} N axially",
                     shown(std::hypot(force[0], force[1])), shown(std::abs(force[2])));
}

const char* OperatingPoint::status() const { return status_of(outcome); }

/// A polynomial through the positions at the last few speeds.
Vector Equilibrium::predicted_position(double speed) const {
  if (speeds_.empty()) return {};
  const std::vector<double> weights = extrapolation_weights(speeds_, speed);
  const Vector last = padded(positions_.front(), reduced_->size());
  Vector position = last;  // exactly, if the speed does not move it
  for (size_t k = 1; k < weights.size(); ++k) position += weights[k] * (padded(positions_[k], last.size()) - last);
  return position;
}

void Equilibrium::remember(double speed, const StaticSolution& solution) {
  constexpr size_t remembered = 5;
  speeds_.push_front(speed);
  positions_.push_front(solution.position);
  speeds_.resize(solution.outcome == Outcome::balanced ? std::min(speeds_.size(), remembered) : 0);
  positions_.resize(speeds_.size());
}

OperatingPoint Equilibrium::at(double speed) {
  return reduced_->warm ? ThermalSolver(*reduced_).steady(speed).point : at(speed, {}, true);
}

OperatingPoint Equilibrium::at(double speed, const std::vector<BearingThermalState>& thermal_states, bool linearised) {
  const ReducedModel& reduced = *reduced_;
  TermConditions conditions{speed, true, last_prestress_};
  const auto [problem, solution, axial_forces] =
      solve_with_prestress(reduced, thermal_states, conditions, predicted_position(speed));
  remember(speed, solution);
  last_prestress_ = solution.outcome == Outcome::balanced ? conditions.prestress : Vector();

  OperatingPoint point{.speed = speed,
                       .outcome = solution.outcome,
                       .position = problem.origin + solution.position,
                       .prestress = conditions.prestress};
  if (solution.outcome != Outcome::balanced) {
    point.failure = describe_failure(reduced, solution, speed);
    const char* sequel =
        point.exists() ? "; that part of the load is left out" : "; there are no results at speeds where this happens";
    point.warnings.add(
        fmt::format("equilibrium {} {}", point.status(), solution.touching),
        point.failure + sequel +
            (solution.outcome == Outcome::touchdown ? ". Try a lower load, a larger bearing or a higher supply pressure"
                                                    : ""),
        solution.outcome == Outcome::touchdown ? Severity::danger : Severity::warning);
  }
  if (!point.exists()) return point;
  for (const Link& link : problem.links) point.states.push_back(link.state(solution.position));
  if (linearised) linearise_bearings(problem, point);
  for (size_t i = 0; i < point.responses.size(); ++i) {
    Six& force = point.forces.emplace_back(point.responses[i].force);
    if (reduced.sensor_motions[i].size() > 0)
      Vector::Map(force.data(), 6) += times(reduced.local_forces(i), point.position);
  }
  warn_of_fixed_directions(reduced.structure(), point);
  point.residual = prestress_residual(reduced.structure(), reduced.system->model(), axial_forces).norm();
  if (point.residual > reduced.tolerance)
    point.enrichment.axial_forces.emplace_back(axial_forces.begin(), axial_forces.end());
  if (point.position.isZero(0)) return point;
  const double energy = std::abs(point.position.dot(reduced.steady_load(speed))) +
                        std::abs(point.position.dot(times(problem.stiffness, point.position)));
  const ComplexVector residual_load =
      reduced.residual_load(point.position.cast<Complex>(), 0, conditions) /
      std::sqrt(std::max(energy, 1e-8 * point.position.cwiseProduct(reduced.scales).squaredNorm()));
  const double outside = reduced.norms_of({residual_load}).front();
  if (outside > reduced.tolerance) point.enrichment.residual_loads.push_back(residual_load);
  point.residual = std::max(point.residual, outside);
  return point;
}

}  // namespace whorl
