#pragma once

#include <string>
#include <tuple>
#include <vector>

#include "solvers/balance.h"
#include "solvers/projection.h"

namespace whorl {

/// The structure at one speed, settled on its bearings under the steady loads.
struct OperatingPoint {
  double speed = 0;
  Outcome outcome = Outcome::balanced;
  std::string trouble{};  ///< for the user, where the outcome is not `balanced`
  Vector position{};
  std::vector<BearingState> states{};
  std::vector<BearingResponse> responses{};
  std::vector<std::vector<BearingOutput>> outputs{};
  Warnings warnings{};  ///< with `trouble`
  double residual = 0;
  Shortfall shortfall{};

  /// Whether there are bearing coefficients to vibrate on.
  [[nodiscard]] bool exists() const { return outcome == Outcome::balanced || outcome == Outcome::unheld; }
  /// The word for it in results.
  [[nodiscard]] const char* status() const;
  auto members() {
    return std::tie(speed, outcome, trouble, position, states, responses, outputs, warnings, residual, shortfall);
  }
};

const char* status_of(Outcome outcome);

/// Finds operating points, each from the one before.
class Equilibrium {
 public:
  explicit Equilibrium(const Projection& projection) : projection_(&projection) {}

  OperatingPoint at(double speed);

 private:
  const Projection* projection_;
  Vector last_position_;
};

}  // namespace whorl
