#pragma once

#include "model/model.h"

namespace whorl {

/// Over the six motions at the centre of mass of a disk or rigid body.
SixBySix rigid_mass_matrix(const MassProperties& body);
/// Per unit spin.
SixBySix rigid_gyroscopic_matrix(const MassProperties& body);

/// The six motions at `offset` further along the axis of a rigid body, in terms of those here.
SixBySix rigid_offset(double offset);

}  // namespace whorl
