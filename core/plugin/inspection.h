#pragma once

#include "plugin/bearing.h"

/// Checks of a plugin that need no knowledge of its physics.
namespace whorl {

struct Finding {
  std::string subject;
  bool passed = false;
  std::string detail{};
};

/// Its declared units, defaults and help.
Finding inspect_declarations(const Schema& schema);

/// Its answers at one speed, `offset` m off centre; without that, a tenth of its gap, or 1 um if it gives none. `twin`
/// is a second instance of the same bearing that has not been asked anything yet.
std::vector<Finding> inspect_answers(const Bearing& bearing, const Bearing& twin, double speed,
                                     std::optional<double> offset);

}  // namespace whorl
