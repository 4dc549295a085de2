#pragma once

#include <vector>

#include "linalg/dense.h"
#include "plugin/evaluator.h"

namespace whorl {

/// A bearing that pushes along `motions`, and whose displacement is `offset` + `sensed()` y.
struct Link {
  const BearingEvaluator* bearing = nullptr;
  double speed = 0;
  Matrix motions{};
  Six offset{};
  std::vector<double> temperatures{};
  double gap_growth = 0;
  Matrix sensor_motions{};  ///< empty if they are `motions`

  [[nodiscard]] const Matrix& sensed() const { return sensor_motions.size() > 0 ? sensor_motions : motions; }
  [[nodiscard]] BearingState state(const Vector& y) const;
};

/// stiffness y = load + the bearings' forces. `stiffness` is zero in the first `rigid_count` rows and columns, or
/// nearly, and regular in the rest.
struct StaticProblem {
  Matrix stiffness{};
  Vector load{};
  Index rigid_count = 0;
  std::vector<Link> links{};
};

enum class Outcome {
  balanced,
  unheld,     ///< all else is balanced, but a load acts on a motion that nothing resists
  touchdown,  ///< a gap closes before the load is carried
  diverged,
  seized,  ///< heat outruns cooling; only the thermal loop finds this
};

struct StaticSolution {
  Outcome outcome = Outcome::balanced;
  Vector position{};          ///< at touchdown, the last one before it
  std::vector<Six> forces{};  ///< of each link there; empty if the gap is closed from the start
  Vector unheld{};            ///< the motion that nothing resists
  int touching = 0;           ///< the link whose gap closes
};

/// Newton's method with a line search.
StaticSolution solve_equilibrium(const StaticProblem& problem, const Vector& start);

}  // namespace whorl
