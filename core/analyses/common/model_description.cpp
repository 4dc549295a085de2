#include "analyses/common/model_description.h"

#include <fmt/core.h>

#include "analyses/common/seat_checks.h"
#include "analyses/common/section_plots.h"
#include "model/geometry.h"

#include "analyses/common/preload_check.h"
#include "structure/structure.h"
#include "support/conversions.h"
#include "support/text.h"

namespace whorl {
namespace {

/// The meshes of the half sections, to scale. The report draws the rest of the model itself.
void add_section_meshes(const System& system, CaseResults& results) {
  Plot plot{.title = "Mesh of the section", .x_label = "z (mm)", .y_label = "radius (mm)", .true_to_scale = true};
  for (const auto& body : system.structure().bodies) {
    if (body->section) plot.curves.push_back(section_lines(*body->section, static_cast<int>(plot.curves.size())));
  }
  if (!plot.curves.empty()) results.plots.push_back(plot);
}

void describe_body(const System& system, int index, CaseResults& results) {
  const Model& model = system.model();
  const Body& body = model.bodies[index];
  const DiscreteBody& mesh = *system.structure().bodies[index];
  results.warnings.merge(mesh.check(body));
  const MassProperties mass = mass_with_disks(system, index);
  Value& value = results.summary["bodies"][body.name];
  value["mass_kg"] = mass.mass;
  value["centre_of_mass_m"] = mass.centre;
  value["polar_inertia_kg_m2"] = mass.polar_inertia;
  value["diametral_inertia_kg_m2"] = mass.diametral_inertia;
  value["elements"] = mesh.elements;
  const BodyTraits& traits = traits_of(body);
  const std::string kind = traits.deforms ? fmt::format("{} {} elements", mesh.elements, traits.name) : traits.name;
  const std::string length = body.sections.empty() ? "" : fmt::format("{:.6g} mm, ", 1e3 * (body.end() - body.start));
  results.headlines.push_back(fmt::format("{}: {}{:.5g} kg, centre of mass at {:.5g} mm, {}", body.name, length,
                                          mass.mass, std::round(1e7 * mass.centre) / 1e4 + 0.0, kind));
  if (body.solid.found_axis.empty()) return;
  value["axis_in_file"] = body.solid.found_axis;
  results.headlines.push_back(fmt::format("{}: in {}, its axis lies {}; positions run from {:.6g} to {:.6g} mm",
                                          body.name, body.solid.file.filename().string(), body.solid.found_axis,
                                          std::round(1e9 * body.start) / 1e6 + 0.0,
                                          std::round(1e9 * body.end()) / 1e6 + 0.0));
  results.warnings.add(Severity::note, results.headlines.back());
}

/// A set or a joint along a length is many bearings that are alike, and the first stands for them all.
void describe_bearings(const System& system, CaseResults& results) {
  const Model& model = system.model();
  std::vector<std::string> estimated;
  for (size_t i = 0; i < model.bearings.size(); ++i) {
    const BearingPart& bearing = model.bearings[i];
    if (i > 0 && bearing.path == model.bearings[i - 1].path) continue;
    const auto set = std::ranges::find(model.bearing_sets, i, &BearingSet::first_row);
    const bool is_set = set != model.bearing_sets.end();
    const std::string place = bearing.share < 1 ? ", along a length"
                              : system.has_structure()
                                  ? fmt::format(", at {:.6g} mm", 1e3 * (is_set ? set->middle : bearing.place.z))
                                  : "";
    std::string title = bearing.path;
    title.at(title.find('.')) = ' ';
    results.headlines.push_back(fmt::format("{}: {}{}{}", title, bearing.type, is_set ? " " + set->marks : "", place));
    for (const std::string& note : system.bearings()[i].notes()) {
      results.headlines.push_back(fmt::format("{}: {}", title, note));
      if (!results.summary.has("notes")) results.summary["notes"] = Value::list();
      results.summary["notes"].push_back(results.headlines.back());
    }
    results.warnings.merge(system.bearings()[i].input_warnings());
    if (!system.bearings()[i].notes().empty())
      estimated.push_back('"' + bearing.path.substr(bearing.path.find('.') + 1) + '"');
  }
  if (!estimated.empty())
    results.warnings.add(Severity::note, fmt::format("some data of {} are estimated or assumed; the report's inputs "
                                                     "and --verbose say which, and how far to trust them",
                                                     join(estimated)));
}

}  // namespace

MassProperties mass_with_disks(const System& system, int body) {
  MassProperties mass = system.structure().bodies[body]->mass;
  for (const Disk& disk : system.model().disks) {
    if (disk.place.body == body && !system.model().bodies[body].given_mass)
      mass = combine(mass, {disk.mass, disk.polar_inertia, disk.diametral_inertia, disk.reach()});
  }
  return mass;
}

CaseResults describe_model(const System& system) {
  const Model& model = system.model();
  CaseResults results;
  results.title = model.title;
  results.warnings = model.warnings;
  results.in_inches = model.in_inches;
  results.top_speed_rpm = to_rpm(model.top_speed.value_or(0));
  results.summary["mass_kg"] = system.has_structure() ? system.structure().mass : 0.0;
  results.summary["dofs"] = system.has_structure() ? system.structure().dofs : 0;
  for (int body = 0; body < std::ssize(model.bodies); ++body) describe_body(system, body, results);
  describe_bearings(system, results);
  if (!system.has_structure()) return results;
  check_bearing_seats(system, results.warnings);
  check_preload_balance(model, results.warnings);
  add_section_meshes(system, results);
  return results;
}

}  // namespace whorl
