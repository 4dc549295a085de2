#pragma once

#include <functional>
#include <string>

#include "model/node.h"

namespace whorl {

/// The name of item `index` of a list of tables such as `[[bearing]]`: its own, an analysis's type, or "bearing1".
std::string item_name(const Node& list, size_t index);

/// Sets a dotted key such as `bearing.front.kxx` in a case. A list item is selected by name, or by its number from 1,
/// and `*` selects all.
void set_key(Node& root, const std::string& key, Node value);

/// Calls `visit` with each node that `key` selects, and with its own key, in which no `*` is left. A node that the
/// case lacks is added as an empty table.
void visit_key(Node& root, const std::string& key, const Location& where,
               const std::function<void(Node&, const std::string&)>& visit);

/// A key in words, such as "front radial clearance". Of keys that commas join, it names each.
std::string words_for_key(const std::string& key);

/// Applies one `--set KEY=VALUE`.
void apply_override(Node& root, const std::string& assignment);

}  // namespace whorl
