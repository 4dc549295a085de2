#pragma once

#include "structure/structure.h"

/// Steady axial force stiffens a shaft in tension and softens it in compression. The stress is linear in a short list
/// of "axial forces", in N: the size of the steady axial loads, then the force of each bearing, then that of each
/// support. Those change with speed and temperature, but in few independent patterns. Each pattern gets one matrix of
/// geometric stiffness, so that any operating point is a sum of them.
namespace whorl {

/// The part of these axial forces that the structure's patterns lack, over a force that is large enough to matter. It
/// is on the scale of a relative residual.
Vector prestress_residual(const Structure& structure, const Model& model, const Vector& axial_forces);

/// Whether an axial force, in N, is over about a hundredth of a body's buckling load.
bool prestress_matters(const Structure& structure, const Model& model, double force);

/// The load on the degrees of freedom from a pattern of axial forces.
Vector prestress_load(const Structure& structure, const Vector& pattern);

/// Collective: adds a pattern, of unit norm and orthogonal to the others, given the static response to its load.
void add_prestress_pattern(Structure& structure, const Model& model, const Vector& pattern, const Vector& displacement);

/// Takes away all patterns, so that what follows does not depend on the loads that came before.
void remove_prestress(Structure& structure);

}  // namespace whorl
