#include "study/review/drawing.h"

#include "analyses/common/bearing_results.h"
#include "model/geometry.h"
#include "model/outline.h"
#include "results/display.h"
#include "solvers/steady/equilibrium.h"

namespace whorl {
namespace {

Value ring_value(const Outline& outline, const Model& model) {
  constexpr std::array kinds{"section", "layer", "disk"};
  Value ring;
  ring["kind"] = kinds.at(static_cast<size_t>(outline.kind));
  ring["name"] = outline.name;
  ring["spins"] = model.bodies[outline.body].spinning;
  ring["z"] = Value::list(outline.z);
  ring["inner"] = Value::list(outline.inner_radius);
  ring["outer"] = Value::list(outline.outer_radius);
  return ring;
}

/// Rolling elements have a diameter among the outputs at rest, a thrust pad an annulus, and a film a gap.
Value bearing_value(const System& system, const Outline& outline) {
  const BearingPart& part = system.model().bearings[outline.part];
  const WhorlProperties properties = system.bearings()[outline.part].properties();
  std::optional<Evaluation> at_rest;
  try {
    at_rest = system.evaluators()[outline.part].at(centred_state(system, outline.part, 0), Want::report);
  } catch (const SolveError&) {
    at_rest.reset();  // the analyses report it
  }
  const Value outputs = outputs_value(at_rest ? at_rest->report.outputs : std::vector<BearingOutput>());
  const auto output = [&](const char* key) {
    return outputs.has(key) && outputs.at(key).items().empty() ? outputs.at(key).number() : 0;
  };
  const Body& body = system.model().bodies[part.place.body];
  const double seat = properties.shaft_seat_diameter > 0 ? properties.shaft_seat_diameter / 2
                      : body.sections.empty()            ? 0.8 * outline.inner_radius[0]
                                                         : outer_radius_at(body, part.place.z);
  const double element = std::max(output("ball_diameter_m"), output("roller_diameter_m"));
  const bool is_pad = properties.outer_diameter > 0;
  Value value;
  const auto set = std::ranges::find_if(system.model().bearing_sets, [&](const BearingSet& rows) {
    return std::cmp_greater_equal(outline.part, rows.first_row) &&
           std::cmp_less(outline.part, rows.first_row + rows.marks.size());
  });
  value["name"] = part.name;
  value["group"] = set != system.model().bearing_sets.end() ? set->name : part.name;
  value["style"] = output("ball_diameter_m") > 0                          ? "ball"
                   : element > 0                                          ? "roller"
                   : is_pad                                               ? "pad"
                   : properties.width > 0 && outputs.has("minimum_gap_m") ? "film"
                                                                          : "spring";
  value["z"] = part.place.z;
  value["width"] = properties.width > 0 ? properties.width : element > 0 ? 1.6 * element : outline.z[1] - outline.z[0];
  value["inner"] = is_pad ? properties.inner_diameter / 2 : seat;
  value["outer"] = is_pad                                 ? properties.outer_diameter / 2
                   : element == 0                         ? seat + (outline.outer_radius[0] - outline.inner_radius[0])
                   : properties.housing_seat_diameter > 0 ? properties.housing_seat_diameter / 2
                                                          : seat + 1.7 * element;
  value["element"] = element;
  value["elementLength"] = output("roller_length_m");
  const double push = at_rest ? at_rest->force[motion::z] : 0;
  const Node* pushes = part.parameters.find("pushes");
  value["pushes"] = pushes != nullptr ? pushes->text : push == 0 ? "" : push > 0 ? "+z" : "-z";
  value["angle"] = std::abs(output("inner_angle_deg"));
  value["isRadial"] =
      at_rest && !is_pad && at_rest->stiffness[0] + at_rest->stiffness[7] >= 0.02 * at_rest->stiffness[14];
  return value;
}

Value mark_value(const Model& model, const Part& part) {
  Value mark;
  mark["name"] = part.name;
  mark["z"] = part.reach();
  mark["seat"] = part.place.z;
  mark["radius"] = part.stand_off != 0 ? 0 : outer_radius_at(model.bodies[part.place.body], part.place.z);
  return mark;
}

}  // namespace

Value drawing_of(const System& system) {
  const Model& model = system.model();
  Value drawing;
  if (!system.has_structure()) return drawing;
  for (const char* key : {"rings", "bearings", "supports", "forces", "probes"}) drawing[key] = Value::list();
  for (const Outline& outline : outlines_of(model)) {
    if (outline.kind == Outline::Kind::bearing)
      drawing["bearings"].push_back(bearing_value(system, outline));
    else
      drawing["rings"].push_back(ring_value(outline, model));
  }
  for (const Support& support : model.supports) drawing["supports"].push_back(mark_value(model, support));
  for (const Probe& probe : model.probes) drawing["probes"].push_back(mark_value(model, probe));
  for (const Force& force : model.forces) {
    Value mark = mark_value(model, force);
    const double radial = std::hypot(force.load[motion::x], force.load[motion::y]);
    const double moment = std::hypot(force.load[motion::rx], force.load[motion::ry], force.load[motion::rz]);
    mark["radial"] = radial;
    mark["axial"] = force.load[motion::z];
    const double size = std::hypot(radial, force.load[motion::z]);
    mark["size"] = in_preferred_units(size > 0 ? shown(size, "force_n") : shown(moment, "moment_n_m"), model.in_inches);
    if (size > 0 || moment > 0) drawing["forces"].push_back(std::move(mark));
  }
  return drawing;
}

}  // namespace whorl
