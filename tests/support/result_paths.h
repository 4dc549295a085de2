#pragma once

#include <string>
#include <vector>

#include "results/value.h"

namespace whorl::test {

/// The paths of the numbers in one analysis's results that a requirement would be refused for naming.
std::vector<std::string> refused_result_paths(const Value& analysis);

}  // namespace whorl::test
