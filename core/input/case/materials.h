#pragma once

#include "input/input_errors.h"
#include "model/model.h"

namespace whorl {

/// Typical values at room temperature. docs/materials.md gives the source of each.
const std::vector<Material>& built_in_materials();
/// Null if there is none of that name.
const Material* built_in_material(const std::string& name);

/// Reads `[materials]`, and adds the built-in materials that the case's bodies name.
void read_materials(const Node& root, Model& model, InputErrors& errors);

}  // namespace whorl
