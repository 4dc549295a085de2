#pragma once

#include "structure/structure.h"

/// Fills in a structure's equation of motion, once it has its bodies and stations. All is collective.
namespace whorl {

void add_terms(Structure& structure, const Model& model);
void add_steady_loads(Structure& structure, const Model& model);

/// Adds the term that spin brings to solids, given their displacement under the centrifugal load per squared spin.
void add_spin_stiffness(Structure& structure, const Vector& growth);

/// The geometric stiffness of the bodies that deform, under the stress of this displacement; null if there is none.
SharedSparse assemble_geometric_stiffness(const Structure& structure, const Model& model, const Vector& displacement);

/// A bearing with a sensor gives its whole force for the motion there. This adds the force by which that is wrong, if
/// this part of its stiffness acts on the motion at the bearing itself.
void add_local_stiffness(Structure& structure, const BearingEnds& ends, const Six& stiffness);

}  // namespace whorl
