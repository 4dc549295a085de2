#pragma once

#include "model/node.h"
#include "support/warnings.h"

namespace whorl {

/// Values anywhere in a case that are valid, but more likely a slip of units or of a thousands separator.
void warn_of_slips(const Node& node, Warnings& warnings);

}  // namespace whorl
