#pragma once

#include "film/basics.h"

namespace whorl::film {

/// How values have changed over the last few speeds, from which a solve at the next speed gets its first guess.
class Trend {
 public:
  void add(double speed, Vector values);
  /// Empty if the speed is too far from the last ones for a guess.
  [[nodiscard]] Vector at(double speed) const;

 private:
  Vector speeds_;                    ///< the latest first
  std::vector<Vector> differences_;  ///< the k-th is the divided difference over the first k + 1 speeds
};

}  // namespace whorl::film
