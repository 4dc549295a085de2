#pragma once

#include "model/model.h"

/// A model's layout is all that its mesh, matrices and stations depend on. The rest, such as a bearing's own keys, the
/// loads and the heat, can change without a new mesh or factorisation.
namespace whorl {

/// Both models must be as they were read, before a mesh file has completed them.
bool have_same_layout(Model a, Model b);

/// Gives `model` all of `other` that is not layout. Its bodies and parts stay at their addresses.
void copy_all_but_layout(const Model& other, Model& model);

}  // namespace whorl
