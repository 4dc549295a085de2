#pragma once

#include "input/case/tables.h"

namespace whorl {

/// Reads a `[[disk]]`. One on a compliant fit becomes a rigid body of the same name, and a joint named NAME_fit.
void read_disk(const Fields& fields, const std::string& name, Model& model);

}  // namespace whorl
