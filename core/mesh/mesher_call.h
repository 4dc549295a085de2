#pragma once

#include <optional>

#include "mesh/mesher.h"

namespace whorl {

/// Loads Gmsh and runs it, with progress. Throws std::runtime_error with the cause if it fails, or if it takes longer
/// than `time_limit` in s, whose default grows with the size of the mesh. The request's callbacks must own what they
/// use.
SolidMesh call_mesher(MeshRequest request, std::optional<double> time_limit);

/// Roughly how many unknowns a volume gets with elements of this size.
inline double unknowns_for(double volume, double size) { return 18 * volume / (size * size * size); }

}  // namespace whorl
