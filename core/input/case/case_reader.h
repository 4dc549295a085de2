#pragma once

#include <filesystem>

#include "input/input_errors.h"
#include "model/model.h"

namespace whorl {

/// A case, read as far as its errors allow.
struct CaseReading {
  Node root;  ///< without its shorthand; see `resolve_case`
  Model model;
  InputErrors errors;
  bool has_shapes = false;  ///< if not, an error left a body unknown, and no part has its place
};

/// Throws InputError only where nothing can be read.
CaseReading read_case_with_errors(const Node& written, const std::filesystem::path& file);

/// Checks a parsed case file and turns it into a model. Throws InputError.
Model read_case(const Node& root, const std::filesystem::path& file);

}  // namespace whorl
