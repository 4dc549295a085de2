#include "input/case/case_reader.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "input/case/bearing_reader.h"
#include "input/case/body_reader.h"
#include "input/case/case_schema.h"
#include "input/case/disk_reader.h"
#include "input/case/heat_reader.h"
#include "input/case/materials.h"
#include "input/case/plausibility.h"
#include "input/case/resolve.h"
#include "model/geometry.h"
#include "support/text.h"

namespace whorl {
namespace {

/// Fits Rayleigh damping, C = a M + b K, by solving ratio = a / (2 w) + b w / 2 at the two given frequencies w.
RayleighDamping fit_damping(const Fields& fields) {
  for (const char* key : {"ratios", "frequencies"}) {
    if (fields.numbers(key).size() != 2) fields.fail(key, "expected a list of two values");
  }
  const auto& ratio = fields.numbers("ratios");
  const auto& w = fields.numbers("frequencies");
  if (std::abs(w[1] - w[0]) < 1e-6 * w[0]) fields.fail("frequencies", "expected two different frequencies");
  const double spread = w[1] * w[1] - w[0] * w[0];
  const double a = 2 * w[0] * w[1] * (ratio[0] * w[1] - ratio[1] * w[0]) / spread;
  const double b = 2 * (ratio[1] * w[1] - ratio[0] * w[0]) / spread;
  if (a < -1e-12 * w[0] || b < -1e-12 / w[0]) {
    fields.fail("ratios", fmt::format("these ratios make the damping negative at {} frequencies; the two ratios must "
                                      "not differ by a larger factor than the two frequencies do",
                                      a < 0 ? "low" : "high"));
  }
  return {std::max(a, 0.0), std::max(b, 0.0)};
}

RayleighDamping read_damping(const Node& table) {
  const Fields fields(case_schema("damping"), table, "damping");
  const bool has_factors = fields.has("mass_factor") || fields.has("stiffness_factor");
  if (has_factors && (fields.has("ratios") || fields.has("frequencies")))
    fields.fail("ratios", "give either ratios with frequencies, or mass_factor and stiffness_factor");
  RayleighDamping damping = has_factors ? RayleighDamping{fields.optional_number("mass_factor").value_or(0),
                                                          fields.optional_number("stiffness_factor").value_or(0)}
                                        : fit_damping(fields);
  damping.includes_bearings = fields.flag("includes_bearings");
  damping.includes_disks = fields.flag("includes_disks");
  return damping;
}

void read_support(const Fields& fields, Support& support) {
  for (const std::string& word : fields.words("fix")) {
    support.clamps = support.clamps || word == "all";
    for (int i = 0; i < 6; ++i) support.fixed[i] = support.fixed[i] || word == "all" || word == motion_names[i];
  }
}

void read_force(const Fields& fields, Force& force) {
  for (int i = 0; i < 6; ++i) force.load[i] = fields.number(load_names[i]);
  if (!fields.has("belt_tension")) {
    for (const char* key : {"belt_angle", "wrap_angle"}) {
      if (fields.given(key)) fields.fail(key, "this key applies only with belt_tension, which is missing");
    }
    return;
  }
  if (!fields.has("belt_angle"))
    fields.fail("belt_angle", "missing; give the direction towards the other pulley, such as \"90 deg\"");
  // Two strands, each at (180 deg - wrap) / 2 to the line between the pulleys.
  const double pull = 2 * fields.number("belt_tension") * std::sin(fields.number("wrap_angle") / 2);
  force.load[motion::x] += pull * std::cos(fields.number("belt_angle"));
  force.load[motion::y] += pull * std::sin(fields.number("belt_angle"));
}

void read_unbalance(const Fields& fields, Unbalance& unbalance, const Model& model) {
  if (!model.bodies[unbalance.place.body].spinning) fields.fail("body", "an unbalance needs a spinning body");
  if (fields.has("amount") == fields.has("grade"))
    fields.fail("amount", "give either amount, or grade with rated_speed");
  unbalance.angle = fields.number("angle");
  if (fields.has("amount")) {
    for (const char* key : {"rated_speed", "share"}) {
      if (fields.given(key)) fields.fail(key, "this key applies only with grade, not with amount");
    }
    unbalance.amount = fields.number("amount");
    return;
  }
  const std::string grade = lower_case(trim(fields.text("grade")));
  const double velocity = grade.starts_with('g') ? parse_number(trim(grade.substr(1))).value_or(0) : 0;  // mm/s
  if (!(velocity > 0 && velocity <= 4000))
    fields.fail("grade", R"(expected a grade from "G0.4" to "G4000", such as "G2.5")");
  // The grade is the product of the mass eccentricity and the rated speed, in mm/s.
  unbalance.mass_eccentricity = fields.number("share") * 1e-3 * velocity / fields.number("rated_speed");
}

void check_probe_circle(const Fields& fields, const Probe& probe, const Body& body) {
  constexpr double margin = 1e-6;        // m
  bool is_inside = body.is_from_file();  // its mesh will tell
  bool is_on_surface = false;
  for (const double z : {probe.place.z - 2 * position_tolerance, probe.place.z + 2 * position_tolerance}) {
    if (body.sections.empty()) continue;
    for (const Section* ring : rings_at(body, std::clamp(z, body.start, body.end())))
      is_inside = is_inside ||
                  (*probe.radius > ring->inner_radius(z) - margin && *probe.radius < ring->outer_radius(z) + margin);
    for (const double surface : {bore_radius_at(body, std::clamp(z, body.start, body.end())), outer_radius_at(body, z)})
      is_on_surface = is_on_surface || (surface > 0 && std::abs(surface - *probe.radius) < margin);
  }
  if (!is_inside) fields.fail("radius", fmt::format(R"(that circle lies outside the material of "{}")", body.name));
  if (body.kind == BodyKind::solid && !is_on_surface)
    fields.fail("radius",
                R"(on a solid it must be the radius of a section's bore or outside; model = "axisymmetric" takes any)");
}

void read_probe(const Fields& fields, Probe& probe, const Model& model) {
  probe.angle = fields.optional_number("angle");
  probe.radius = fields.optional_number("radius");
  if (probe.radius && probe.stand_off != 0)
    fields.fail("radius", "a probe with a stand_off is on the axis, and has no radius");
  if (probe.radius) check_probe_circle(fields, probe, model.bodies[probe.place.body]);
  if (!fields.has("relative_to") || fields.text("relative_to") == "ground") return;
  probe.relative_to = read_body(fields, "relative_to", model);
  if (probe.relative_to == probe.place.body) fields.fail("relative_to", "the probe is on that body; name another");
  place_on(*probe.relative_to, probe.place.z, fields, "relative_to", model);
}

void read_top_level(const Node& root, Model& model) {
  const Fields top(case_schema("case"), root, "");
  if (top.has("title")) model.title = top.text("title");
  model.top_speed = top.optional_number("top_speed");
  model.in_inches = top.text("units") == "inch-pound";
  if (!top.has("gravity")) return;
  if (top.numbers("gravity").size() != 3) top.fail("gravity", "expected three components, as in [0, -9.81, 0]");
  std::ranges::copy(top.numbers("gravity"), model.gravity.begin());
}

}  // namespace

CaseReading read_case_with_errors(const Node& written, const std::filesystem::path& file) {
  if (const Node* format = written.find("format"); format != nullptr && format->number > case_format) {
    throw InputError(format->where, fmt::format("format is {}; this release reads up to format {}, so update Whorl",
                                                format->number, case_format));
  }
  CaseReading reading;
  InputErrors& errors = reading.errors;
  const Node& root = reading.root = resolve_case(written, file, errors);
  Model& model = reading.model;
  model.file = file;
  model.title = file.stem().string();
  errors.attempt([&] { read_top_level(root, model); });
  read_materials(root, model, errors);
  if (const Node* damping = root.find("damping")) errors.attempt([&] { model.damping = read_damping(*damping); });
  reading.has_shapes = read_bodies(root, model, errors);
  const bool has_disks = for_each_table(root, "disk", errors, [&](const NamedTable& source) {
    const Fields fields(case_schema("disk"), *source.table, source.path);
    if (reading.has_shapes) read_disk(fields, source.name, model);
  });
  const auto is_fitted = [](const Node& disk) { return disk.find("fit_stiffness") != nullptr; };
  if (!has_disks && std::ranges::any_of(root.find("disk")->items, is_fitted)) reading.has_shapes = false;
  // A part with an error keeps its name, so that what refers to it gets no error as well.
  const auto read_parts = [&](const char* key, auto& parts, auto read_rest) {
    for_each_table(root, key, errors, [&](const NamedTable& source) {
      auto& part = parts.emplace_back();
      part.name = source.name;
      part.where = source.table->where;
      const Fields fields(case_schema(key), *source.table, source.path);
      if (!reading.has_shapes) return;
      read_seat_and_place(fields, model, part);
      read_rest(fields, part);
    });
  };
  read_parts("support", model.supports, read_support);
  read_parts("force", model.forces, read_force);
  read_parts("unbalance", model.unbalances,
             [&](const Fields& fields, Unbalance& part) { read_unbalance(fields, part, model); });
  read_parts("probe", model.probes, [&](const Fields& fields, Probe& part) { read_probe(fields, part, model); });
  read_bearings(root, reading.has_shapes, model, errors);
  read_heat(root, reading.has_shapes, model, errors);
  if (!errors.empty()) return reading;
  warn_of_implausible_units(root, model.warnings);
  warn_of_impossible_values(root, model);
  return reading;
}

Model read_case(const Node& root, const std::filesystem::path& file) {
  CaseReading reading = read_case_with_errors(root, file);
  reading.errors.throw_if_any();
  return std::move(reading.model);
}

}  // namespace whorl
