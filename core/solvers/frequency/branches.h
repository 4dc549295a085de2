#pragma once

#include "solvers/frequency/campbell_map.h"

/// Links the modes of neighbouring speeds into branches, by the modal assurance criterion.
namespace whorl {

std::vector<Mode> with_reserve_modes(const ModeSet& mode_set);

/// How well each of `now` continues each of `before`. Shape decides; between like shapes, the nearer root.
Matrix affinities(const ModeClassifier& classifier, const std::vector<Mode>& before, const std::vector<Mode>& now);

/// Gives `CampbellMap::branches`.
std::vector<std::vector<int>> follow_branches(const ModeClassifier& classifier, const std::vector<ModeSet>& mode_sets);

/// The middles of the steps in which a crossing, a pair of crossings or a band of instability could hide.
std::vector<double> speeds_to_add(const CampbellMap& map, const ModeClassifier& classifier,
                                  const std::vector<double>& orders);

}  // namespace whorl
