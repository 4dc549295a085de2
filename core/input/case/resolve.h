#pragma once

#include <filesystem>

#include "input/input_errors.h"
#include "model/node.h"

namespace whorl {

/// A case without its shorthand: each `like` is replaced by the keys that it copies, each `[[shaft]]` table with a
/// `file` by that file's sections, and each expression knows the variables. Resolving it again changes nothing.
Node resolve_case(Node root, const std::filesystem::path& file, InputErrors& errors);

/// Replaces each `like` in one list of tables. Throws InputError.
void resolve_likes(Node& list);

}  // namespace whorl
