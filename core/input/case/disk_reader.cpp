#include "input/case/disk_reader.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "input/case/bearing_reader.h"
#include "input/case/overrides.h"
#include "model/geometry.h"
#include "support/conversions.h"

namespace whorl {
namespace {

constexpr std::array dimension_keys{"outer_diameter", "inner_diameter", "width", "material", "fit_stiffness"};

/// The disk as a rigid body of one section.
Body body_of_dimensions(const Fields& fields, const Disk& disk, const Model& model) {
  for (const char* key : {"outer_diameter", "width"}) {
    if (!fields.has(key))
      fields.fail(key, "missing; a disk that is given by its dimensions needs outer_diameter and width");
  }
  for (const char* key : {"polar_inertia", "diametral_inertia"}) {
    if (fields.given(key)) fields.fail(key, "the dimensions give the inertias; leave out one or the other");
  }
  if (fields.has("mass") == fields.has("material")) fields.fail("material", "give either material or mass");
  const Body& shaft = model.bodies[disk.place.body];
  if (!fields.has("inner_diameter") && disk.stand_off == 0 && (shaft.sections.empty() || shaft.is_from_file()))
    fields.fail("inner_diameter", fmt::format(R"(missing; "{}" has no sections that could give it)", shaft.name));
  Section ring;
  ring.name = disk.name;
  ring.where = disk.where;
  ring.length = fields.number("width");
  ring.start = disk.reach() - ring.length / 2;
  const double outer = fields.number("outer_diameter");
  const double inner = fields.has("inner_diameter") ? fields.number("inner_diameter")
                       : disk.stand_off != 0        ? 0
                                                    : 2 * outer_radius_at(shaft, disk.place.z);
  if (inner >= outer)
    fields.fail("outer_diameter", fmt::format("it leaves no wall around the bore of {:g} mm", 1e3 * inner));
  ring.outer_diameter.fill(outer);
  ring.inner_diameter.fill(inner);
  if (fields.has("material"))
    ring.material = read_material(fields, "material", model);
  else
    ring.material.density = fields.number("mass") / (pi / 4 * (outer * outer - inner * inner) * ring.length);
  Body body;
  body.name = disk.name;
  body.where = disk.where;
  body.kind = BodyKind::rigid;
  body.start = ring.start;
  body.sections = {ring};
  return body;
}

/// The fit is as stiff along the axis and around it as it is radially.
void add_fit(const Fields& fields, const Disk& disk, Body body, Model& model) {
  if (disk.stand_off != 0) fields.fail("fit_stiffness", "a disk on a fit sits on the shaft, and has no stand_off");
  if (!fields.has("material")) fields.fail("mass", "a disk on a fit needs a material in place of its mass");
  if (!model.bodies[disk.place.body].spinning) fields.fail("fit_stiffness", "a fit needs a spinning body");
  if (std::isnan(disk.place.z)) fields.fail("at", "missing; a disk on a fit needs its position");
  if (disk.name == "ground" || std::ranges::count(model.bodies, disk.name, &Body::name) > 0)
    fields.fail("name", "a disk on a fit is a body, and that name is taken; choose another");
  const Section ring = body.sections.front();
  for (const double end : {ring.start, ring.end()}) place_on(disk.place.body, end, fields, "width", model);
  const std::string holder = model.bodies[disk.place.body].name;
  model.bodies.push_back(std::move(body));
  Node joint;
  joint.where = disk.where;
  const auto set = [&](const char* key, const std::string& text) {
    set_key(joint, key, Node::of_text(text, fields.node("fit_stiffness").where));
  };
  const double stiffness = fields.number("fit_stiffness");
  set("body", disk.name);
  set("to", holder);
  set("at", fmt::format("{} m", ring.start));
  set("length", fmt::format("{} m", ring.length));
  set("segments", "1");
  set("kxx", fmt::format("{} N/m", stiffness));
  set("kzz", fmt::format("{} N/m", stiffness));
  set("k_torsion", fmt::format("{} N*m/rad", stiffness * std::pow(ring.inner_diameter[0] / 2, 2)));
  read_joint({disk.name + "_fit", &joint, "joint." + disk.name + "_fit"}, model);
}

}  // namespace

void read_disk(const Fields& fields, const std::string& name, Model& model) {
  Disk disk;
  disk.name = name;
  disk.where = fields.where();
  read_seat_and_place(fields, model, disk);
  MassProperties mass{0, fields.number("polar_inertia"), fields.number("diametral_inertia")};
  if (std::ranges::any_of(dimension_keys, [&](const char* key) { return fields.has(key); })) {
    Body body = body_of_dimensions(fields, disk, model);
    if (fields.has("fit_stiffness")) return add_fit(fields, disk, std::move(body), model);
    body.start = body.sections.front().start = 0;  // its place may wait for a mesh
    mass = section_mass(body);
    if (!fields.has("seat") && disk.stand_off == 0) disk.seat_width = fields.number("width");
  } else if (fields.has("mass")) {
    mass.mass = fields.number("mass");
  } else {
    throw InputError(fields.where(),
                     fields.path_of("mass") + " is missing; give it, or outer_diameter, width and material");
  }
  disk.mass = mass.mass;
  disk.polar_inertia = mass.polar_inertia;
  disk.diametral_inertia = mass.diametral_inertia;
  model.disks.push_back(disk);
}

}  // namespace whorl
