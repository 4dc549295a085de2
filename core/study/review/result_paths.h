#pragma once

#include <optional>
#include <string>

#include "model/model.h"
#include "results/value.h"

/// Paths into the results of an analysis, such as "modes.0.frequency_hz".
namespace whorl {

/// Why no analysis of this type has a number or a list of numbers at `path`; empty if one may have.
std::optional<std::string> fault_in_result_path(const std::string& type, const std::string& path, const Model& model);

/// Null if the results have nothing there.
const Value* find_result(const Value& results, const std::string& path);

}  // namespace whorl
