#pragma once
#include "analyses/results.h"
#include "solvers/equilibrium.h"

namespace whorl {

/// The three influence coefficients of a rigid rotor at its centre of mass, on its bearings' tangent stiffness.
void add_influence_coefficients(const Projection& projection, const OperatingPoint& point, Results& results);

}  // namespace whorl
