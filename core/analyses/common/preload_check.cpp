#include "analyses/common/preload_check.h"

#include <fmt/core.h>

#include <cmath>

#include "input/fields.h"
#include "support/text.h"

namespace whorl {

/// A spring that adds its force to a clamped set is a normal design, and so is one that a single clamped row or a
/// steady load opposes. So the preloads may balance with or without the springs, and with or without the loads.
void check_preload_balance(const Model& model, Warnings& warnings) {
  constexpr double tolerance = 0.05;
  std::array<double, 2> clamped{};  // towards -z and towards +z
  double springs = 0;
  std::vector<std::string> names;
  const Part* first = nullptr;
  for (const BearingPart& bearing : model.bearings) {
    const Node* preload = bearing.parameters.find("preload");
    const Node* pushes = bearing.parameters.find("pushes");
    const Node* type = bearing.parameters.find("preload_type");
    if (preload == nullptr || pushes == nullptr || bearing.place.body != 0 ||
        (pushes->text != "+z" && pushes->text != "-z"))
      continue;
    Parameter force;
    force.unit = "N";
    try {
      const double value = read_number(force, *preload, bearing.path);
      if (type != nullptr && lower_case(type->text) == "spring")
        springs += pushes->text == "+z" ? value : -value;
      else
        clamped.at(pushes->text == "+z" ? 1 : 0) += value;
    } catch (const InputError&) {
      return;  // in this type of bearing, the preload is no force
    }
    names.push_back('"' + bearing.name + '"');
    if (first == nullptr) first = &bearing;
  }
  double loads = 0;
  for (const Force& force : model.forces) loads += force.place.body == 0 ? force.load[motion::z] : 0;
  const double size = std::max({clamped[0], clamped[1], std::abs(springs)});
  if (first == nullptr || size == 0) return;
  const double excess = clamped[1] - clamped[0];
  for (const double net : {excess + springs, excess + springs + loads, clamped[0] > 0 ? excess : HUGE_VAL}) {
    if (std::abs(net) <= tolerance * size) return;
  }
  if (names.size() > 1)
    warnings.add(fmt::format(
        "{}: the given preloads of {} do not balance: {} N more push towards {}, so they settle at other values",
        first->where.text(), join(names), with_figures(std::abs(excess + springs)),
        excess + springs > 0 ? "+z" : "-z"));
}

}  // namespace whorl
