#pragma once

#include <whorl/plugin.h>

namespace whorl::common {

/// Whether the caller's struct has `has_constant_coefficients` and `local_stiffness`. An earlier Whorl's is shorter.
inline bool has_later_properties(const WhorlProperties& properties) {
  return properties.size > offsetof(WhorlProperties, local_stiffness);
}

}  // namespace whorl::common
