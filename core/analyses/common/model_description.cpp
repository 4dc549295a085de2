#include "analyses/common/model_description.h"

#include <fmt/core.h>

#include "analyses/common/seat_checks.h"
#include "analyses/common/section_plots.h"
#include "model/geometry.h"
#include "model/outline.h"
#include "structure/structure.h"

namespace whorl {
namespace {

Curve ring_curve(const Outline& outline, const Model& model) {
  using Kind = Outline::Kind;
  constexpr std::array labels{"", "layers", "disks", "bearings"};
  const bool section = outline.kind == Kind::section;
  const int kind = static_cast<int>(outline.kind);
  Curve curve{section ? model.bodies[outline.body].name : labels.at(kind), Curve::Style::filled,
              !section            ? kind
              : outline.body == 0 ? 0
                                  : 3 + outline.body};
  curve.notes = {outline.name};
  for (const double side : {1e3, -1e3}) {
    for (const int corner : {0, 1, 2, 3, 0}) {
      const int end = corner == 1 || corner == 2 ? 1 : 0;
      curve.add(1e3 * outline.z.at(end), side * (corner < 2 ? outline.outer_radius : outline.inner_radius).at(end));
    }
    curve.add(NAN, NAN);
  }
  return curve;
}

Plot drawing_of(const Model& model) {
  Plot plot{.title = "Model", .x_label = "z (mm)", .y_label = "radius (mm)", .true_to_scale = true};
  for (const Outline& outline : outlines_of(model)) plot.curves.push_back(ring_curve(outline, model));
  int colour = 5;
  const auto mark = [&](const char* name, const auto& parts) {
    Curve curve{name, Curve::Style::markers, ++colour};
    for (const Part& part : parts) {
      curve.add(1e3 * part.reach(), 0);
      curve.notes.push_back(part.name);
    }
    if (!parts.empty()) plot.curves.push_back(curve);
  };
  mark("supports", model.supports);
  mark("forces", model.forces);
  mark("unbalances", model.unbalances);
  mark("probes", model.probes);
  return plot;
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
}

/// A set or a joint along a length is many bearings that are alike, and the first stands for them all.
void describe_bearings(const System& system, CaseResults& results) {
  const Model& model = system.model();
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
  }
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
  results.summary["mass_kg"] = system.has_structure() ? system.structure().mass : 0.0;
  results.summary["dofs"] = system.has_structure() ? system.structure().dofs : 0;
  for (int body = 0; body < std::ssize(model.bodies); ++body) describe_body(system, body, results);
  describe_bearings(system, results);
  if (system.has_structure()) check_bearing_seats(system, results.warnings);
  if (!system.has_structure()) return results;
  results.plots.push_back(drawing_of(model));
  for (const auto& body : system.structure().bodies) {
    if (body->section) results.plots.back().curves.push_back(section_lines(*body->section, -1));
  }
  return results;
}

}  // namespace whorl
