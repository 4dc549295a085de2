#pragma once

#include "analyses/common/analysis.h"
#include "solvers/steady/thermal_solver.h"

/// How the states of a `thermal` analysis appear in its results.
namespace whorl {

/// States, each with the position that the cold spindle has at its speed.
struct ThermalSeries {
  std::vector<ThermalState> states{};
  std::vector<Vector> cold_positions{};
  Warnings warnings{};
  EnrichmentRequest enrichment{};

  auto members() { return std::tie(states, cold_positions, warnings, enrichment); }
};

void add_thermal_series(System& system, const ReducedModel& reduced, const ThermalSeries& series, bool in_time,
                        Results& results);

}  // namespace whorl
