#pragma once

#include <filesystem>
#include <string>

#include "model/node.h"

namespace whorl {

/// The text of a case with the keys of `changed`, which was read from `text` in `file`. Only the values that differ are
/// rewritten, so comments and layout stay. The new text is valid in any folder: the files that it names get full paths,
/// and the rows of a shaft table are written out. If a change cannot be made in place, such as a whole list of tables
/// that `--set` has replaced, the case is written anew, and the old text follows as a comment.
std::string rewrite_case(std::string text, Node changed, const std::filesystem::path& file);

}  // namespace whorl
