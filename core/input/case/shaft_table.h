#pragma once

#include <filesystem>

#include "model/node.h"

namespace whorl {

/// Replaces each `[[shaft]]` table that has a `file` by one table for each row of that file, with the table's other
/// keys as defaults. Throws InputError.
void include_shaft_tables(Node& root, const std::filesystem::path& case_file);

}  // namespace whorl
