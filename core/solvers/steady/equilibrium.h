#pragma once

#include <deque>
#include <string>
#include <tuple>
#include <vector>

#include "solvers/reduced/reduced_model.h"
#include "solvers/steady/static_solution.h"

namespace whorl {

/// The structure at one speed, settled on its bearings under the steady loads.
struct OperatingPoint {
  double speed = 0;
  Outcome outcome = Outcome::balanced;
  std::string failure{};  ///< for the user, where the outcome is not `balanced`
  Vector position{};
  Vector prestress{};  ///< N, of each of the structure's patterns of axial force
  std::vector<BearingState> states{};
  std::vector<BearingResponse> responses{};
  std::vector<std::vector<BearingOutput>> outputs{};
  Warnings warnings{};  ///< with `failure`
  double residual = 0;
  EnrichmentRequest enrichment{};
  std::vector<Six> forces{};  ///< of the bearings: those in `responses`, with that of any local stiffness

  /// Whether there are bearing coefficients to vibrate on.
  [[nodiscard]] bool exists() const { return outcome == Outcome::balanced || outcome == Outcome::unheld; }
  [[nodiscard]] TermConditions conditions(bool damped = true) const { return {speed, damped, prestress}; }
  /// The word for it in results.
  [[nodiscard]] const char* status() const;
  auto members() {
    return std::tie(speed, outcome, failure, position, prestress, states, responses, outputs, warnings, residual,
                    enrichment, forces);
  }
};

const char* status_of(Outcome outcome);

/// The state of a bearing whose body and other end are both where the drawing has them.
BearingState centred_state(const System& system, size_t bearing, double speed);
/// The warning for a gap that closes, such as: "as its gap closes it carries 12 N radially and 0 N axially".
std::string describe_force_at_touchdown(const Six& force);

/// One bearing's temperatures, and the thermal growth between its two ends.
struct BearingThermalState {
  double growth = 0;  ///< along z, of its body against its other end
  double gap_growth = 0;
  std::vector<double> temperatures{};
};

/// Finds operating points, each from those before.
class Equilibrium {
 public:
  explicit Equilibrium(const ReducedModel& reduced) : reduced_(&reduced) {}

  /// Cold, or at its steady temperatures if the reduced model is warm.
  OperatingPoint at(double speed);
  /// At these temperatures; with none, cold. Only with `linearised` does it have responses, outputs and their warnings.
  OperatingPoint at(double speed, const std::vector<BearingThermalState>& thermal_states, bool linearised);

 private:
  [[nodiscard]] Vector predicted_position(double speed) const;
  void remember(double speed, const StaticSolution& solution);

  const ReducedModel* reduced_;
  std::deque<double> speeds_;     ///< the latest first
  std::deque<Vector> positions_;  ///< at those speeds
  Vector last_prestress_;
};

}  // namespace whorl
