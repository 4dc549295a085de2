#include "study/review/standard_review.h"

#include <fmt/core.h>

#include "input/case/heat_reader.h"
#include "input/formats/toml_reader.h"
#include "input/ross/draft.h"
#include "model/geometry.h"
#include "model/outline.h"
#include "support/conversions.h"
#include "support/text.h"

namespace whorl {
namespace {

void mark_as_assumed(Node& node) {
  node.where = {standard_review_source};
  std::ranges::for_each(node.items, mark_as_assumed);
}

/// The probe that lies furthest forward on a spinning body.
const Probe* nose_probe(const Model& model) {
  const Probe* nose = nullptr;
  for (const Probe& probe : model.probes) {
    if (model.bodies[probe.place.body].spinning && (nose == nullptr || probe.reach() < nose->reach())) nose = &probe;
  }
  return nose;
}

}  // namespace

std::string add_standard_review(Node& root, const Model& model) {
  const Location& where = root.find("top_speed")->where;
  if (model.bodies.empty())
    throw InputError(where, "top_speed: the standard review needs a rotor; add [[shaft]] sections, or an [[analysis]]");
  const Body& rotor = model.bodies.front();
  const Probe* nose = nose_probe(model);
  if (rotor.is_from_file() && (nose == nullptr || std::isnan(nose->place.z)))
    throw InputError(where,
                     "top_speed: the standard review of a rotor from a file needs a [[probe]] with at, at the nose");
  const double top = to_rpm(*model.top_speed);
  const double front = rotor.is_from_file() ? nose->place.z : extent_of(model, 0)[0];
  const std::string tip = ross::toml_string(nose != nullptr        ? nose->name
                                            : model.probes.empty() ? "nose"
                                                                   : "rotor nose");
  std::string text;
  std::vector<std::string> assumed{
      fmt::format("the tool is at {}", nose != nullptr ? "the probe " + tip : "the start of the rotor")};
  if (nose == nullptr) text += fmt::format("[[probe]]\nname = {}\nat = '{} m'\n", tip, front);
  if (model.unbalances.empty()) {
    const double middle = rotor.is_from_file() ? front : rotor.given_mass.value_or(section_mass(rotor)).centre;
    for (const double z : {front, middle})
      text += fmt::format("[[unbalance]]\nat = '{:.9g} m'\ngrade = 'G2.5'\nrated_speed = '{:.12g} rpm'\nshare = 0.5\n",
                          z, top);
    assumed.emplace_back(
        middle == front
            ? "the rotor is balanced to G2.5, with all of it at the nose"
            : "the rotor is balanced to G2.5, with half at the nose and half at the shaft's centre of mass, in phase");
  }
  const bool warm = !model.heats.empty() && thermal_obstacle(model).empty();
  text += fmt::format(
      "[[analysis]]\nname = 'stiffness'\ntype = 'static'\ntip = {0}\n"
      "[[analysis]]\nname = 'stiffness_at_speed'\ntype = 'static'\ntip = {0}\nspeed = '{1:.12g} rpm'\n"
      "[[analysis]]\ntype = 'campbell'\nspeeds = {{ from = '0 rpm', to = '{2:.12g} rpm', count = 31 }}\n"
      "[[analysis]]\ntype = 'unbalance'\nspeeds = {{ from = '{3:.12g} rpm', to = '{1:.12g} rpm', count = 40 }}\n",
      tip, top, 1.5 * top, top / 40);
  if (warm)
    text += fmt::format(
        "[[analysis]]\ntype = 'thermal'\nspeeds = {{ from = '0 rpm', to = '{:.12g} rpm', count = 5 }}\n", top);
  assumed.emplace_back(warm ? "stiffness and vibration are those of the cold spindle"
                            : "the spindle stays cold, as the case has no [[heat]] or no thermal data");
  if (std::ranges::any_of(model.bearings, [](const BearingPart& bearing) {
        return bearing.parameters.find("dynamic_rating") != nullptr;
      })) {
    text += fmt::format(
        "[[analysis]]\ntype = 'life'\nwarm = {}\nduty = [{{ name = 'top speed', share = 1, speed = '{:.12g} rpm' }}]\n",
        warm, top);
    assumed.push_back(fmt::format("for its life it runs {}at top speed all the time, with {}", warm ? "warm " : "",
                                  model.forces.empty() ? "no cutting force" : "the case's forces"));
  }
  Node tables = read_toml(text, standard_review_source);
  mark_as_assumed(tables);
  for (const Node& list : tables.items) {
    const auto own = std::ranges::find(root.items, list.key, &Node::key);
    if (own == root.items.end())
      root.items.push_back(list);
    else
      own->items.insert(own->items.end(), list.items.begin(), list.items.end());
  }
  return "this is the standard review. It assumes that " + join(assumed, "; that ");
}

}  // namespace whorl
