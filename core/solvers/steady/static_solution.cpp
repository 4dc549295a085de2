// Solves K y = load + sum of B' F(B y) by a damped Newton method with the natural monotonicity test: a step is taken if
// the next one, by the same tangent, is shorter. That test does not depend on how the forces are scaled. The tangent
// may be singular in its rigid motions, which are solved by least squares on the Schur complement.
#include "solvers/steady/static_solution.h"

#include "solvers/reduced/reduced_model.h"

namespace whorl {
namespace {

constexpr int max_iterations = 80;           // a film near touchdown needs many short steps
constexpr double relative_tolerance = 1e-9;  // of the displacement; about the accuracy of a film's force
constexpr double imperceptible = 1e-14;      // m or rad at a bearing; a film's round-off moves it by less

struct Trial {
  Vector position{};
  Vector residual{};
  double force_scale = 0;
  std::vector<BearingResponse> responses{};
  int touching = -1;

  [[nodiscard]] bool touches() const { return touching >= 0; }
};

Matrix tangent_stiffness(const StaticProblem& problem, const Trial& trial) {
  Matrix motions(6 * std::ssize(problem.links), problem.stiffness.cols());
  Matrix forces(motions.rows(), motions.cols());
  for (Index i = 0; i < std::ssize(problem.links); ++i) {
    motions.middleRows(6 * i, 6) = problem.links[i].motions;
    forces.middleRows(6 * i, 6) = product(to_matrix(trial.responses[i].steady_stiffness()), problem.links[i].sensed());
  }
  Matrix whole = problem.stiffness;
  add_inner_products(whole, motions, forces);
  return whole;
}

/// The inverse of a tangent that may be singular in its rigid motions. Its coordinates are scaled to an elastic
/// stiffness of about 1, so less than 1e-16 is round-off even if no rigid motion has more.
class Tangent {
 public:
  Tangent(const Matrix& whole, Index rigid)
      : elastic_(whole.bottomRightCorner(whole.rows() - rigid, whole.rows() - rigid)),
        coupling_(whole.topRightCorner(rigid, whole.rows() - rigid)),
        following_(solve_elastic(whole.bottomLeftCorner(whole.rows() - rigid, rigid))),
        condensed_(whole.topLeftCorner(rigid, rigid) - product(coupling_, following_)),
        negligible_(std::max(1e-13 * whole.topLeftCorner(rigid, rigid).norm(), 1e-16)) {}

  struct Step {
    Vector move;
    Vector unheld;  ///< the part of the residual that no move can change
  };

  [[nodiscard]] Step step_for(const Vector& residual) const {
    const Index rigid = coupling_.rows();
    const Vector elastic_move = solve_elastic(residual.tail(coupling_.cols()));
    const Vector load = residual.head(rigid) - times(coupling_, elastic_move);
    const Vector rigid_move = least_squares(condensed_, load, negligible_);
    Step step{Vector(residual.size()), Vector::Zero(residual.size())};
    step.move.head(rigid) = rigid_move;
    step.move.tail(coupling_.cols()) = elastic_move - times(following_, rigid_move);
    step.unheld.head(rigid) = load - times(condensed_, rigid_move);
    return step;
  }

 private:
  [[nodiscard]] Matrix solve_elastic(Matrix loads) const {
    std::optional<Matrix> solved = elastic_.solve(std::move(loads));
    if (!solved) throw SolveError("the stiffness of the structure on its bearings is singular");
    return std::move(*solved);
  }

  LuFactors elastic_;
  Matrix coupling_;   ///< the forces on the rigid motions from the elastic ones
  Matrix following_;  ///< minus the elastic motions that each rigid motion causes
  Matrix condensed_;
  double negligible_;
};

class Newton {
 public:
  explicit Newton(const StaticProblem& problem) : problem_(problem) {}

  StaticSolution solve(const Vector& start) {
    now_ = evaluate(start);
    if (now_.touches()) return {.outcome = Outcome::touchdown, .position = start, .touching = now_.touching};
    for (int iteration = 0; iteration < max_iterations; ++iteration) {
      if (now_.residual.norm() <= 1e-11 * now_.force_scale) return finish(Outcome::balanced);
      const Tangent tangent(tangent_stiffness(problem_, now_), problem_.rigid_count);
      const Progress progress = advance(tangent);
      if (progress == Progress::stuck) break;
      if (progress == Progress::moved) continue;
      unheld_ = tangent.step_for(now_.residual).unheld;
      if (unheld_.norm() <= 1e-7 * now_.force_scale + 1e-10) return finish(Outcome::balanced);
      if (!drift()) return finish(touching_ >= 0 ? Outcome::touchdown : Outcome::unheld);
    }
    return finish(touching_ >= 0 ? Outcome::touchdown : Outcome::diverged);
  }

 private:
  enum class Progress { moved, settled, stuck };

  [[nodiscard]] Trial evaluate(const Vector& position) const {
    Trial trial{position, problem_.load - times(problem_.stiffness, position), problem_.load.norm()};
    for (const Link& link : problem_.links) {
      const std::optional<BearingResponse> response = link.bearing->at(link.state(position), Want::stiffness);
      if (!response) return {.touching = static_cast<int>(trial.responses.size())};
      const Vector force = transposed_times(link.motions, Vector(Vector::Map(response->force.data(), 6)));
      trial.residual += force;
      trial.force_scale += force.norm();
      trial.responses.push_back(*response);
    }
    return trial;
  }

  [[nodiscard]] double motion_at_bearings(const Vector& move) const {
    double largest = 0;
    for (const Link& link : problem_.links)
      largest = std::max(largest, times(link.motions, move).cwiseAbs().maxCoeff());
    return largest;
  }

  /// Takes as much of Newton's step as makes the next one, by the same tangent, shorter.
  Progress advance(const Tangent& tangent) {
    const Vector move = tangent.step_for(now_.residual).move;
    const double motion = motion_at_bearings(move);
    touching_ = -1;
    for (double share = 1; share == 1 || share * motion > 1e3 * imperceptible; share /= 2) {
      Trial trial = evaluate(now_.position + share * move);
      if (trial.touches()) {
        touching_ = trial.touching;
        continue;
      }
      const Vector next = tangent.step_for(trial.residual).move;
      const bool shorter = next.norm() < (1 - share / 4) * move.norm();
      // A very stiff bearing may move so little in all that an imperceptible rest is still a part of its force.
      const bool is_rest_small =
          motion_at_bearings(next) <= imperceptible &&
          (motion <= 1e3 * imperceptible || motion_at_bearings(next) <= 1e-7 * motion_at_bearings(trial.position));
      const bool settled = share == 1 && (next.norm() <= relative_tolerance * trial.position.norm() || is_rest_small ||
                                          (!shorter && motion <= 1e3 * imperceptible));
      if (!shorter && !settled) continue;
      now_ = std::move(trial);
      return settled ? Progress::settled : Progress::moved;
    }
    return Progress::stuck;
  }

  /// Follows a load that meets no stiffness, as across a clearance, and says whether a bearing came to resist it.
  bool drift() {
    const double motion = motion_at_bearings(unheld_);
    for (int doubling = 0; doubling < 18 && motion > 0; ++doubling) {
      Trial trial = evaluate(now_.position + std::ldexp(1e-7, doubling) / motion * unheld_);
      touching_ = trial.touching;
      if (trial.touches()) return false;
      if (unheld_.dot(now_.residual - trial.residual) < 1e-3 * unheld_.squaredNorm()) continue;
      now_ = std::move(trial);
      return true;
    }
    return false;
  }

  [[nodiscard]] StaticSolution finish(Outcome outcome) const {
    StaticSolution solution{.outcome = outcome, .position = now_.position, .unheld = unheld_, .touching = touching_};
    for (const BearingResponse& response : now_.responses) solution.forces.push_back(response.force);
    return solution;
  }

  const StaticProblem& problem_;
  Trial now_;
  Vector unheld_;
  int touching_ = -1;
};

}  // namespace

BearingState Link::state(const Vector& y) const {
  BearingState state{speed, offset, temperatures, gap_growth};
  Vector::Map(state.displacement.data(), 6) += times(sensed(), y);
  return state;
}

StaticSolution solve_equilibrium(const StaticProblem& problem, const Vector& start) {
  return Newton(problem).solve(start);
}

}  // namespace whorl
