// Extrapolation by Newton's divided differences. The series stops before the first term that does not shrink, so a
// corner in the values, as at the start of turbulence, only lowers its order.
#include "film/trend.h"

#include <cmath>
#include <utility>

namespace whorl::film {

void Trend::add(double speed, Vector values) {
  constexpr size_t remembered = 6;
  std::vector<Vector> older = std::exchange(differences_, {});
  differences_.push_back(std::move(values));
  for (size_t k = 0; k < older.size() && k + 1 < remembered && speeds_[k] != speed; ++k) {
    for (size_t i = 0; i < older[k].size(); ++i)
      older[k][i] = (differences_[k][i] - older[k][i]) / (speed - speeds_[k]);
    differences_.push_back(std::move(older[k]));
  }
  speeds_.insert(speeds_.begin(), speed);
  speeds_.resize(differences_.size());
}

Vector Trend::at(double speed) const {
  if (speeds_.size() < 2 || std::abs(speed - speeds_[0]) > 2.5 * std::abs(speeds_[0] - speeds_[1])) return {};
  Vector values = differences_[0];
  double factor = 1;
  double last_size = HUGE_VAL;
  for (size_t k = 1; k < speeds_.size(); ++k) {
    factor *= speed - speeds_[k - 1];
    const double size = factor * factor * dot(differences_[k], differences_[k]);
    if (!(size < last_size)) break;
    add_scaled(values, factor, differences_[k]);
    last_size = size;
  }
  return values;
}

}  // namespace whorl::film
