#pragma once

#include "input/case/tables.h"

namespace whorl {

/// Reads `[[bearing]]`, `[[bearing_set]]` and `[[joint]]`. Without `has_shapes`, their places are not read. A bearing
/// whose place has an error is still added, so that its plugin can check its own keys.
void read_bearings(const Node& root, bool has_shapes, Model& model, InputErrors& errors);

void read_joint(const NamedTable& source, Model& model);

}  // namespace whorl
