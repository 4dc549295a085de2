#pragma once

#include "results/value.h"
#include "solvers/reduced/system.h"

namespace whorl {

/// The section of the spindle, for the report to draw to scale: its rings, bearings, supports, loads and probes, in m.
/// A bearing is drawn by what its plugin tells of it, and not by its type.
Value drawing_of(const System& system);

}  // namespace whorl
