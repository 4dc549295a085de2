#pragma once

#include "mesh/solid_mesh.h"

namespace whorl {

/// Tubes and cones that stand for a half section, without its small chamfers, fillets and reliefs. The innermost at
/// each z are the body's sections and the others its layers, with no stiffness where they do not touch what is under
/// them. Each has the name of its solid, if that has one. Throws std::runtime_error.
Body rings_of_section(const SolidMesh& half_section);

}  // namespace whorl
