#pragma once

#include "results/results.h"
#include "solvers/reduced/system.h"

namespace whorl {

/// Every key that the run used, as given, by default or inferred.
std::vector<ListedInput> list_inputs(const Node& resolved, const System& system, PluginLoader& loader,
                                     const std::vector<Schema>& analyses);

}  // namespace whorl
