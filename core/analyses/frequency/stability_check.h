#pragma once

#include "solvers/frequency/mode_finder.h"
#include "solvers/reduced/reduced_basis.h"

/// For the analyses that do not look for modes, but whose results hold only for a stable rotor. They count the unstable
/// roots at each speed, which is quick, and come here with the speeds at which the count is not zero.
namespace whorl {

/// Collective: the modes at the lowest of these speeds, if they are unstable there; or else at the middle or the
/// highest. A speed that proves stable is taken from the list.
std::optional<ModeSet> confirm_instability(System& system, ReducedBasis& basis, std::vector<double>& suspects,
                                           Warnings& warnings);

/// Collective: an unstable rotor never settles into a harmonic response. Warns of that, and returns the speeds.
std::vector<double> warn_if_unstable(System& system, ReducedBasis& basis, std::vector<double> suspects,
                                     Warnings& warnings);

}  // namespace whorl
