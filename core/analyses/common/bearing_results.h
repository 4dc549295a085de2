#pragma once

#include "results/results.h"
#include "solvers/steady/equilibrium.h"

/// How bearings appear in the results of any analysis.
namespace whorl {

Value outputs_value(const std::vector<BearingOutput>& outputs);
/// Rows of a matrix as nested lists.
Value matrix_value(const Matrix& matrix);
/// For each bearing by name: its force, displacement and outputs.
Value bearings_value(const System& system, const OperatingPoint& point);

/// A scene and maps for each surface of a bearing whose centre is at `z`.
void add_surface_fields(const std::string& bearing, double z, const std::vector<SurfaceField>& fields,
                        Results& results);
void add_surface_fields(const System& system, const OperatingPoint& point, Results& results);

/// A table of each bearing's coefficients and outputs over speed, and plots of those that change.
void add_bearings_over_speed(const System& system, const std::vector<const OperatingPoint*>& points, Results& results);

/// Offers the bearings' state at this point for the report's first screen. The state nearest to the top speed is shown,
/// and among those, the one with the lowest `preference`, which is between 0 and 1.
void add_bearing_rows(const System& system, const OperatingPoint& point, double preference, Results& results);
/// The air and the oil that all bearings use.
void add_supply_figures(const OperatingPoint& point, const std::string& when, Results& results);
/// Such as "at 18,000 rpm, warm".
std::string describe_state(double speed, bool warm);

}  // namespace whorl
