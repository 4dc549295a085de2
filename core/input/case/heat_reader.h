#pragma once

#include "input/fields.h"
#include "input/input_errors.h"
#include "model/model.h"

namespace whorl {

/// Reads `[thermal]` and `[[heat]]` into a model that already has its bodies. Without `has_shapes`, only the keys are
/// checked.
void read_heat(const Node& root, bool has_shapes, Model& model, InputErrors& errors);

/// What the model lacks for a temperature calculation; empty if it lacks nothing.
std::string thermal_obstacle(const Model& model);
/// Throws InputError with that, at `key` of an analysis.
void require_thermal_model(const Model& model, const Fields& fields, const std::string& key);

}  // namespace whorl
