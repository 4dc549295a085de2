#include "input/case/body_reader.h"

#include <fmt/core.h>

#include <algorithm>

#include "input/case/case_schema.h"
#include "input/case/materials.h"
#include "input/case/tables.h"
#include "input/units.h"
#include "model/body_traits.h"
#include "model/geometry.h"

namespace whorl {
namespace {

SolidSource read_solid_source(const Fields& fields, const Model& model) {
  SolidSource source;
  source.where = fields.where();
  for (const char* key : {"model", "mesh_size", "mesh"})
    source.where = fields.has(key) ? fields.node(key).where : source.where;
  source.size = fields.optional_number("mesh_size");
  source.corner_size = fields.optional_number("corner_size");
  source.time_limit = fields.optional_number("mesh_time_limit");
  if (!fields.has("mesh")) {
    for (const char* key : {"length_unit", "material", "materials", "raise_order", "axis"}) {
      if (fields.given(key)) fields.fail(key, "this key applies only with mesh, which is missing");
    }
    return source;
  }
  source.file = read_path(fields, "mesh", model);

  if (fields.has("axis")) source.axis = fields.text("axis").front() - 'x';
  if (fields.has("length_unit")) source.length_unit = to_si(1, fields.text("length_unit"), "m");
  source.raise_order = fields.flag("raise_order");
  const auto name_in_model = [&](const Fields& own, const std::string& key) {  // a built-in one has several spellings
    const Material& material = read_material(own, key, model);
    return model.materials.contains(own.text(key)) ? own.text(key) : material.name;
  };
  if (fields.has("material")) source.material = name_in_model(fields, "material");
  if (!fields.has("materials")) return source;
  Schema groups{"materials", ""};
  for (const Node& item : fields.node("materials").items) groups.text(item.key, "");
  const Fields materials(groups, fields.node("materials"), fields.path_of("materials"));
  for (const std::string& group : groups.keys()) source.group_materials[group] = name_in_model(materials, group);
  return source;
}

Body read_body_keys(const Fields& fields, const std::string& name, const Model& model) {
  Body body;
  body.name = name;
  body.where = fields.where();
  const std::string kind = fields.has("model") ? fields.text("model") : fields.has("mesh") ? "solid" : "beam";
  body.kind = static_cast<BodyKind>(std::ranges::find(body_traits, kind, &BodyTraits::name) - body_traits.begin());
  body.stress_stiffening = fields.flag("stress_stiffening");
  body.solid = read_solid_source(fields, model);
  if (fields.has("harmonics")) body.harmonics = fields.integer("harmonics");
  const std::array keys{"mass", "polar_inertia", "diametral_inertia", "centre_of_mass"};
  const auto given = [&](const char* key) { return fields.given(key); };
  // A flexible body takes its mass from its sections, so that one line switches between the two models.
  if (body.kind != BodyKind::rigid || std::ranges::none_of(keys, given)) return body;
  for (const char* key : keys) {
    if (!given(key))
      fields.fail(key, "missing; mass, polar_inertia, diametral_inertia and centre_of_mass must be given together");
  }
  body.given_mass = {fields.number("mass"), fields.number("polar_inertia"), fields.number("diametral_inertia"),
                     fields.number("centre_of_mass")};
  return body;
}

Section read_ring(const Fields& fields, const std::string& name, double start, const Model& model,
                  InputErrors& errors) {
  Section ring;
  ring.name = name;
  ring.where = fields.where();
  ring.start = start;
  ring.length = fields.number("length");
  const double outer = fields.number("outer_diameter");
  const double inner = fields.number("inner_diameter");
  ring.outer_diameter = {outer, fields.optional_number("outer_diameter_end").value_or(outer)};
  ring.inner_diameter = {inner, fields.optional_number("inner_diameter_end").value_or(inner)};
  for (const int end : {0, 1}) {
    if (ring.inner_diameter[end] < ring.outer_diameter[end] * (1 - 1e-6)) continue;
    const char* key = end == 0                             ? "inner_diameter"
                      : fields.given("inner_diameter_end") ? "inner_diameter_end"
                                                           : "outer_diameter_end";
    fields.fail(key, fmt::format("the bore of {:g} mm leaves no wall within the outer diameter of {:g} mm",
                                 1e3 * ring.inner_diameter[end], 1e3 * ring.outer_diameter[end]));
  }
  ring.material = built_in_materials().front();  // stands in after an error, so that the positions can still be checked
  errors.attempt([&] { ring.material = read_material(fields, "material", model); });
  ring.massless = fields.flag("massless");
  ring.shear_coefficient = fields.optional_number("shear_coefficient");
  return ring;
}

void read_layer(const Fields& fields, const std::string& name, Model& model, InputErrors& errors) {
  const Place place = read_place(fields, model);
  Body& body = model.bodies[place.body];
  if (body.sections.empty())
    fields.fail("", body.is_from_file() ? "a body with a mesh takes no layers; put it into the file, or use a [[disk]]"
                                        : "a layer needs [[shaft]] sections under it");
  if (body.is_from_file())
    model.warnings.add(
        fmt::format(R"({}: the layer "{}" is left out, since the mesh replaces the sections and layers of "{}")",
                    fields.where().text(), name, body.name));
  Section layer = read_ring(fields, name, place.z, model, errors);
  layer.length = place_on(place.body, layer.end(), fields, "length", model).z - layer.start;
  layer.stiffness_share = fields.number("stiffness_share");
  if (body.is_meshed_inside() && layer.stiffness_share < 0.05) {
    fields.fail("stiffness_share",
                "a solid layer this soft would have spurious local modes; give at least 0.05, or put its mass in "
                "[[disk]] tables");
  }
  for (const auto* rings : {&body.sections, &body.layers}) {
    for (const Section& other : *rings) {
      if (rings_overlap(layer, other) && (!fields.flag("overlaps") || body.is_meshed_inside())) {
        fields.fail("inner_diameter",
                    fmt::format("the layer takes up the same space as \"{}\" (line {})", other.name, other.where.line));
      }
    }
  }
  body.layers.push_back(layer);
}

/// Only a case of bearings alone has no body.
void require_shapes(Model& model) {
  for (const Body& body : model.bodies) {
    if (!body.sections.empty() || body.given_mass || body.is_from_file()) continue;
    if (!body.solid.file.empty())
      throw InputError(body.solid.where,
                       "a mesh needs model = \"solid\" or \"axisymmetric\"; other models need [[shaft]] sections");
    if (model.bodies.size() > 1 || body.kind != BodyKind::beam) {
      throw InputError(
          body.where,
          fmt::format(R"("{}" has no [[shaft]] sections; add some, or give model = "rigid" with its mass)", body.name));
    }
    model.bodies.clear();  // a case of bearings alone
    return;
  }
}

}  // namespace

bool read_bodies(const Node& root, Model& model, InputErrors& errors) {
  Node default_rotor;
  default_rotor.where = root.where;
  std::vector<std::string> theories;
  bool is_whole = errors.attempt([&] {
    const Fields rotor(case_schema("rotor"), root.find("rotor") != nullptr ? *root.find("rotor") : default_rotor,
                       "rotor");
    model.bodies.push_back(read_body_keys(rotor, "rotor", model));
    theories.push_back(rotor.text("theory"));
  });
  is_whole = for_each_table(root, "body", errors,
                            [&](const NamedTable& source) {
                              const Fields fields(case_schema("body"), *source.table, source.path);
                              if (source.name == "rotor" || source.name == "ground")
                                fields.fail("name", "\"" + source.name + "\" is taken; choose another name");
                              Body& body = model.bodies.emplace_back(read_body_keys(fields, source.name, model));
                              body.spinning = fields.flag("spinning");
                              body.start = fields.number("start");
                              theories.push_back(fields.text("theory"));
                            }) &&
             is_whole;
  is_whole = for_each_table(root, "shaft", errors,
                            [&](const NamedTable& source) {
                              const Fields fields(case_schema("shaft"), *source.table, source.path);
                              Section section = read_ring(fields, source.name, 0, model, errors);
                              if (!is_whole) return;
                              const int index = read_body(fields, "body", model);
                              section.start = model.bodies[index].end();
                              section.elements = fields.has("elements") ? fields.integer("elements") : 0;
                              section.euler_bernoulli = theories[index] == "euler_bernoulli";
                              model.bodies[index].sections.push_back(section);
                            }) &&
             is_whole;
  for_each_table(root, "layer", errors, [&](const NamedTable& source) {
    const Fields fields(case_schema("layer"), *source.table, source.path);
    if (is_whole) read_layer(fields, source.name, model, errors);
  });
  return is_whole && errors.attempt([&] { require_shapes(model); });
}

}  // namespace whorl
