#pragma once

#include <string>

#include "model/node.h"

namespace whorl {

/// The name of item `index` of a list of tables such as `[[bearing]]`: its own, an analysis's type, or "bearing1".
std::string item_name(const Node& list, size_t index);

/// Sets a dotted key such as `bearing.front.kxx` in a case. A list item is selected by name, or by its number from 1,
/// and `*` selects all.
void set_key(Node& root, const std::string& key, Node value);

/// Applies one `--set KEY=VALUE`.
void apply_override(Node& root, const std::string& assignment);

}  // namespace whorl
