#include "solvers/equilibrium.h"

#include <fmt/core.h>

#include "solvers/warming.h"
#include "support/conversions.h"

namespace whorl {
namespace {

BalanceProblem problem_at(const Projection& projection, double speed, const std::vector<Warmth>& warmths) {
  const Structure& structure = projection.structure();
  BalanceProblem problem{projection.sum_terms(0, speed, true), projection.steady_load(speed), projection.rigid_count};
  for (size_t i = 0; i < structure.bearing_ends.size(); ++i) {
    problem.links.push_back({&projection.system->bearings()[i], structure.bearing_ends[i].spin_share * speed,
                             projection.bearing_motions[i]});
    if (warmths.empty()) continue;
    problem.links.back().offset[motion::z] = warmths[i].growth;
    problem.links.back().temperatures = warmths[i].temperatures;
  }
  return problem;
}

/// Such as: "rotor" along z.
std::string name_motion(const Projection& projection, const Vector& motion) {
  constexpr std::array names{"along x", "along y", "along z", "in tilt", "in tilt", "about its axis"};
  const Vector motions = times(projection.stations, motion);
  std::string name;
  double largest = 0;
  for (const AxisSample& sample : projection.structure().axis) {
    for (int i = 0; i < 6; ++i) {
      const double size = std::abs(motions[6 * sample.station + i]) * (i < 3 ? 1 : 0.01);  // a turn, at 10 mm
      if (size <= largest) continue;
      largest = size;
      name = fmt::format("\"{}\" {}", projection.system->model().bodies[sample.place.body].name, names.at(i));
    }
  }
  return name;
}

std::string describe_trouble(const Projection& projection, const Balance& balance, double speed) {
  if (balance.outcome == Outcome::unheld) {
    return fmt::format(
        "a steady load, or a preload that nothing opposes, moves {}, and no bearing or support holds it that way",
        name_motion(projection, balance.unheld));
  }
  if (balance.outcome == Outcome::diverged)
    return fmt::format("the search for an equilibrium did not converge at {:.6g} rpm", to_rpm(speed));
  std::string text = fmt::format("touchdown in bearing \"{}\" at {:.6g} rpm",
                                 projection.system->bearings()[balance.touching].name(), to_rpm(speed));
  if (balance.forces.empty()) return text;
  const Six& force = balance.forces[balance.touching];
  return text + fmt::format("; as its gap closes it carries {:.4g} N radially and {:.4g} N axially",
                            std::hypot(force[0], force[1]), std::abs(force[2]));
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

void linearise_bearings(const BalanceProblem& problem, OperatingPoint& point) {
  for (const Link& link : problem.links) {
    const BearingState& state = point.states[point.responses.size()];
    const std::optional<BearingResponse> response = link.bearing->evaluate(state, true);
    if (!response)
      throw SolveError("bearing \"" + link.bearing->name() + "\" gave two different answers for one state");
    point.responses.push_back(*response);
    BearingReport report = link.bearing->report(state);
    point.outputs.push_back(std::move(report.outputs));
    point.warnings.merge(report.warnings);
  }
}

}  // namespace

const char* status_of(Outcome outcome) {
  if (outcome == Outcome::seized) return "seized";
  return outcome == Outcome::touchdown ? "touchdown" : outcome == Outcome::diverged ? "no_equilibrium" : "ok";
}

const char* OperatingPoint::status() const { return status_of(outcome); }

OperatingPoint Equilibrium::at(double speed) {
  return projection_->warm ? Warming(*projection_).steady(speed).point : at(speed, {}, true);
}

OperatingPoint Equilibrium::at(double speed, const std::vector<Warmth>& warmths, bool linearised) {
  const Projection& projection = *projection_;
  const BalanceProblem problem = problem_at(projection, speed, warmths);
  Balance balance = find_balance(problem, padded(last_position_, projection.size()));
  if (balance.outcome != Outcome::balanced && last_position_.size() > 0)
    balance = find_balance(problem, Vector::Zero(projection.size()));
  last_position_ = balance.outcome == Outcome::balanced ? balance.position : Vector();

  OperatingPoint point{.speed = speed, .outcome = balance.outcome, .position = balance.position};
  if (balance.outcome != Outcome::balanced) {
    point.trouble = describe_trouble(projection, balance, speed);
    const char* sequel =
        point.exists() ? "; that part of the load is left out" : "; there are no results at speeds where this happens";
    point.warnings.add(fmt::format("equilibrium {} {}", point.status(), balance.touching), point.trouble + sequel);
  }
  if (!point.exists()) return point;
  for (const Link& link : problem.links) point.states.push_back(link.state(point.position));
  if (linearised) linearise_bearings(problem, point);
  warn_of_fixed_directions(projection.structure(), point);
  if (point.position.isZero(0)) return point;
  const double energy = std::abs(point.position.dot(problem.load)) +
                        std::abs(point.position.dot(times(problem.stiffness, point.position)));
  const ComplexVector defect = projection.defect(point.position.cast<Complex>(), 0, speed, true) /
                               std::sqrt(std::max(energy, 1e-8 * point.position.squaredNorm()));
  point.residual = projection.norm_of(defect);
  if (point.residual > projection.tolerance) point.shortfall.defects.push_back(defect);
  return point;
}

}  // namespace whorl
