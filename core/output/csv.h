#pragma once

#include <string>

#include "analyses/results.h"

namespace whorl {

/// Numbers keep fifteen digits; a missing one leaves its cell empty.
std::string to_csv(const Table& table);

}  // namespace whorl
