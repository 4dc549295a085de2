#pragma once

#include <filesystem>

#include "input/ross/import.h"

namespace whorl {

bool is_step_file(const std::filesystem::path& file);

/// A case with the `[[shaft]]` sections of a turned part. `material` is a built-in one. Throws InputError.
ross::Import convert_step(const std::filesystem::path& file, const std::string& material);

}  // namespace whorl
