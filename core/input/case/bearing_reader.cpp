#include "input/case/bearing_reader.h"

#include <fmt/core.h>

#include <cmath>

#include <algorithm>

#include "input/case/bearing_set.h"
#include "input/case/case_schema.h"
#include "support/quadrature.h"

namespace whorl {
namespace {

/// Splits the keys of a table into those that Whorl reads and those that go to the plugin.
Fields read_plugin_part(const NamedTable& source, const Schema& schema, BearingPart& bearing) {
  bearing.path = source.path;
  bearing.name = source.name;
  bearing.where = bearing.parameters.where = source.table->where;
  Node own = bearing.parameters;
  for (const Node& item : source.table->items) {
    (schema.find(item.key) != nullptr ? own : bearing.parameters).items.push_back(item);
  }
  if (const Node* type = own.find("type")) {
    bearing.type = type->text;
    bearing.type_where = type->where;
  }
  Fields fields(schema, own, source.path);
  bearing.type = fields.text("type");
  bearing.type_where = fields.node("type").where;
  return fields;
}

void read_bearing(const NamedTable& source, bool has_shapes, Model& model) {
  BearingPart& bearing = model.bearings.emplace_back();
  const Fields fields = read_plugin_part(source, case_schema("bearing"), bearing);
  const OptionalSix misalignment = read_six(fields, "misalignment", motion_names, {"m", "rad"});
  if (misalignment[motion::rz])
    fields.fail("misalignment", "a rotation about the axis is not a misalignment; leave out rz");
  for (size_t i = 0; i < 6; ++i) bearing.misalignment.at(i) = misalignment.at(i).value_or(0);
  if (model.bodies.empty() || !has_shapes) return;
  read_seat_and_place(fields, model, bearing);
  if (fields.has("to") && fields.text("to") != "ground") {
    bearing.other_end = place_on(read_body(fields, "to", model), bearing.place.z, fields, "to", model);
    if (bearing.other_end->body == bearing.place.body)
      fields.fail("to", "both ends of the bearing are on the same body");
    if (model.bodies[bearing.other_end->body].has_shape()) bearing.thermal_body = bearing.other_end->body;
    if (model.bodies[bearing.other_end->body].spinning && !model.bodies[bearing.place.body].spinning) {
      fields.fail("to", "a bearing sits on the spinning body; swap the names in body and to");
    }
  }
  if (fields.has("sensor_at")) {
    bearing.sensor_z =
        place_on(bearing.place.body, read_place(fields, model, "sensor_at").z, fields, "sensor_at", model).z;
    if (bearing.other_end) place_on(bearing.other_end->body, *bearing.sensor_z, fields, "sensor_at", model);
  }
  if (fields.has("thermal")) {
    bearing.thermal_body =
        place_on(read_body(fields, "thermal", model), bearing.place.z, fields, "thermal", model).body;
    if (!model.bodies[*bearing.thermal_body].has_shape()) fields.fail("thermal", "expected a body with sections");
  }
}

void read_bearing_set(const NamedTable& source, bool has_shapes, Model& model) {
  const auto [set, rows] = expand_bearing_set(source, has_shapes ? model : Model());
  for (size_t i = 0; i < rows.size(); ++i) {
    const std::string name = fmt::format("{}_{}", source.name, i + 1);
    if (std::ranges::count(model.bearings, name, &Part::name) > 0)
      throw InputError(source.table->where,
                       fmt::format(R"({}: its row would be named "{}", as a bearing already is)", source.path, name));
    read_bearing({name, &rows[i], source.path}, has_shapes, model);
  }
  model.bearing_sets.push_back(set);
}

}  // namespace

/// A joint with a length is integrated by Gauss quadrature: it becomes a bearing at each Gauss point, named
/// NAME_1, NAME_2 and so on, whose share of the force is the point's weight.
void read_joint(const NamedTable& source, Model& model) {
  BearingPart joint;
  const Fields fields = read_plugin_part(source, case_schema("joint"), joint);
  read_seat_and_place(fields, model, joint);
  const int holder = read_body(fields, "to", model);
  if (holder == joint.place.body)
    fields.fail("body", "body and to name the same body; set body to the name of the tool's [[body]]");
  if (!model.bodies[holder].spinning || !model.bodies[joint.place.body].spinning)
    fields.fail("body", "both bodies of a joint must spin; give the [[body]] spinning = true");
  const double length = fields.number("length");
  if (length > 0 && std::isnan(joint.place.z))
    model.warnings.add(fmt::format(
        R"({}: without `at`, all of the joint "{}" acts at the centre of its seat, so its length gives no stiffness in tilt)",
        fields.where().text(), joint.name));
  for (const int body : {holder, joint.place.body}) {
    place_on(body, joint.place.z, fields, "at", model);
    place_on(body, joint.place.z + length, fields, "length", model);
  }
  joint.conductance = fields.optional_number("conductance");
  joint.is_joint = true;
  joint.joint_length = length;
  const int segments = fields.integer("segments");
  for (int k = 0; k < (length > 0 ? segments * std::ssize(gauss_points) : 1); ++k) {
    BearingPart part = joint;
    if (length > 0) {
      const int segment = k / std::ssize(gauss_points);
      const auto [fraction, weight] = gauss_points.at(k % gauss_points.size());
      part.name += fmt::format("_{}", k + 1);
      part.place.z += length * (segment + fraction) / segments;
      part.share = weight / segments;
    }
    part.other_end = {holder, part.place.z};
    if (std::ranges::count(model.bearings, part.name, &Part::name) > 0)
      fields.fail("name", "a bearing is named \"" + part.name + "\" too");
    model.bearings.push_back(std::move(part));
  }
}

void read_bearings(const Node& root, bool has_shapes, Model& model, InputErrors& errors) {
  for_each_table(root, "bearing", errors, [&](const NamedTable& source) { read_bearing(source, has_shapes, model); });
  for_each_table(root, "bearing_set", errors,
                 [&](const NamedTable& source) { read_bearing_set(source, has_shapes, model); });
  for_each_table(root, "joint", errors, [&](const NamedTable& source) {
    if (has_shapes)
      read_joint(source, model);
    else
      read_plugin_part(source, case_schema("joint"), model.bearings.emplace_back());
  });
}

}  // namespace whorl
