#pragma once

#include "results/results.h"
#include "solvers/frequency/campbell_map.h"

namespace whorl {

/// Says what a Campbell map means: its first critical speed and its stability, with their margins to the top speed.
void add_campbell_verdict(const Model& model, const CampbellMap& map, const ModeRequest& request,
                          const std::vector<double>& orders, bool warm, Results& results);

}  // namespace whorl
