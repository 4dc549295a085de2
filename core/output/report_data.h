#pragma once

#include "results/results.h"

/// Tables and plots as the report's script takes them: with words for keys, and in the units that are shown.
namespace whorl {

Value table_for_report(const Table& table, bool in_inches);
/// Null for a plot that would be blank.
Value plot_for_report(const Plot& plot, bool in_inches);
Value whirl_for_report(const WhirlShape& shape, bool in_inches);

}  // namespace whorl
