#include "model/layout.h"

#include <cmath>

namespace whorl {

bool have_same_layout(Model a, Model b) {
  const auto counts = [](const Model& model) {
    return std::array{model.bearings.size(), model.forces.size(), model.unbalances.size(), model.heats.size()};
  };
  if (counts(a) != counts(b)) return false;
  copy_all_but_layout(a, b);
  for (Model* model : {&a, &b}) {  // a place that a mesh file is to give is NaN, which equals nothing
    const auto settle = [](Place& place) { place.z = std::isnan(place.z) ? HUGE_VAL : place.z; };
    for_each_part(*model, [&](Part& part) { settle(part.place); });
    for (BearingPart& bearing : model->bearings) {
      if (bearing.other_end) settle(*bearing.other_end);
    }
  }
  const auto rest = [](const Model& model) {
    return std::tie(model.damping, model.materials, model.bodies, model.disks, model.bearings, model.supports,
                    model.forces, model.unbalances, model.probes, model.heats);
  };
  return rest(a) == rest(b);
}

void copy_all_but_layout(const Model& other, Model& model) {
  model.title = other.title;
  model.warnings = other.warnings;
  model.in_inches = other.in_inches;
  model.gravity = other.gravity;
  model.top_speed = other.top_speed;
  model.surroundings = other.surroundings;
  model.bearing_sets = other.bearing_sets;
  const auto copy = [](const auto& from, auto& to, auto... members) {
    for (size_t i = 0; i < to.size(); ++i) ((to[i].*members = from[i].*members), ...);
  };
  copy(other.bearings, model.bearings, &BearingPart::parameters, &BearingPart::misalignment, &BearingPart::conductance);
  copy(other.forces, model.forces, &Force::load);
  copy(other.unbalances, model.unbalances, &Unbalance::amount, &Unbalance::mass_eccentricity, &Unbalance::angle);
  copy(other.heats, model.heats, &HeatPart::speeds, &HeatPart::powers, &HeatPart::coolant_conductance,
       &HeatPart::coolant_temperature);
}

}  // namespace whorl
