#pragma once

#include <tuple>
#include <vector>

#include "solvers/steady/equilibrium.h"
#include "structure/thermal_model.h"
#include "support/conversions.h"

namespace whorl {

/// The spindle at some temperatures, settled on its bearings.
struct ThermalState {
  double time = 0;
  OperatingPoint point{};
  Vector temperatures{};  ///< of the bodies' nodes, then of each bearing's
  double heat_generated = 0;
  double heat_removed = 0;

  auto members() { return std::tie(time, point, temperatures, heat_generated, heat_removed); }
};

/// A speed that holds from a time on.
struct Stage {
  double start = 0;
  double speed = 0;
};

/// Solves the loop from heat to temperature, expansion, preload, and heat again. Nothing here is collective.
class ThermalSolver {
 public:
  explicit ThermalSolver(const ReducedModel& reduced);

  /// At the temperature of assembly.
  ThermalState cold(double speed);
  /// The state that is reached from cold. Where there is none, the outcome is `seized`.
  ThermalState steady(double speed);
  /// Where seizure starts, between a speed that settles and one that does not.
  double seizure_speed(double settling, double seizing);
  /// From cold, at each of these rising times. A state without an equilibrium ends the list early.
  std::vector<ThermalState> in_time(const std::vector<Stage>& schedule, const std::vector<double>& times);

 private:
  /// Nothing if the temperatures neither settle nor run away.
  std::optional<ThermalState> try_steady(double speed);

  /// A state with its heat flows.
  struct Trial {
    ThermalState state;
    HeatBalance balance;
  };

  Trial settle(double speed, const Vector& temperatures, bool linearised);
  void add_bearing(size_t index, const BearingState& state, HeatBalance& balance) const;
  /// Takes one step towards `end` whose error is small enough, and updates the length of the next.
  void advance(Trial& now, double end, double& step);

  const ReducedModel* reduced_;
  const Model* model_;
  const ThermalModel& bodies_;
  Equilibrium equilibrium_;
  std::vector<Index> first_nodes_;  ///< of each bearing, then the number of all nodes
};

}  // namespace whorl
