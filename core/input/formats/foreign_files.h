#pragma once

#include <filesystem>

#include "model/node.h"

/// Advice for a file that is given where another kind is expected. It comes as an InputError.
namespace whorl {

/// For an Excel or OpenDocument workbook.
void refuse_workbook(const std::filesystem::path& path);

/// Reads a case file, and gives its `text` too. For a workbook, a table, a drawing, a mesh or a ROSS model, it says
/// what to do with that.
Node read_case_file(const std::filesystem::path& path, std::string& text);

}  // namespace whorl
