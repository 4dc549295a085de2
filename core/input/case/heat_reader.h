#pragma once

#include "input/fields.h"
#include "input/input_errors.h"
#include "model/model.h"

namespace whorl {

/// Reads `[thermal]` and `[[heat]]` into a model that already has its bodies. Without `has_shapes`, only the keys are
/// checked.
void read_heat(const Node& root, bool has_shapes, Model& model, InputErrors& errors);

/// Throws InputError at `key` of an analysis if the model lacks something that a temperature calculation needs.
void require_thermal_model(const Model& model, const Fields& fields, const std::string& key);

}  // namespace whorl
