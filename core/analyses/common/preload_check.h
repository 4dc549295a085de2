#pragma once

#include "model/model.h"

namespace whorl {

/// Warns if the preloads that a case gives cannot all hold, since more of them push one way than the other.
void check_preload_balance(const Model& model, Warnings& warnings);

}  // namespace whorl
