#pragma once

#include "input/input_errors.h"
#include "model/model.h"

namespace whorl {

/// Reads `[rotor]`, `[[body]]`, `[[shaft]]` and `[[layer]]` into a model that already has its materials.
/// Returns false if an error leaves the shape of a body unknown.
bool read_bodies(const Node& root, Model& model, InputErrors& errors);

}  // namespace whorl
