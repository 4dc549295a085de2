#pragma once

#include "mesh/solid_checks.h"

namespace whorl {

/// Compares the two principal second moments of area of the sections between `start` and `end`.
Roundness roundness_of(const SolidMesh& mesh, const std::vector<BoundaryFace>& boundary, double start, double end);

/// The warning for a spinning body that is not round.
std::string describe_roundness(const std::string& body, const Roundness& roundness);

}  // namespace whorl
