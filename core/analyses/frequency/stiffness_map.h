#pragma once

#include "results/results.h"
#include "solvers/steady/equilibrium.h"

namespace whorl {

/// Adds the critical speed map: the undamped forward critical speeds, as the stiffness that all bearings have at
/// `point` is scaled up and down.
void add_critical_speed_map(const ReducedModel& reduced, const OperatingPoint& point, Results& results);

}  // namespace whorl
