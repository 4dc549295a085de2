#include "input/case/heat_reader.h"

#include <fmt/core.h>

#include "elements/heat_transfer.h"
#include "input/case/case_schema.h"
#include "input/case/tables.h"
#include "support/text.h"

namespace whorl {
namespace {

/// Reads a power, and returns one value for each of the part's speeds. A single value applies at all speeds.
std::vector<double> read_powers(const Fields& fields, const std::string& key, HeatPart& part) {
  if (fields.has("speeds")) part.speeds = fields.numbers("speeds");
  if (std::ranges::adjacent_find(part.speeds, std::greater_equal()) != part.speeds.end())
    fields.fail("speeds", "each speed must be higher than the one before");
  std::vector<double> powers = fields.numbers(key);
  const size_t count = std::max<size_t>(part.speeds.size(), 1);
  if (powers.size() != 1 && powers.size() != count)
    fields.fail(key, "expected one value, or one for each value in speeds");
  powers.resize(count, powers.front());
  return powers;
}

void read_other_body(const Fields& fields, const std::string& key, const Model& model, HeatPart& part) {
  part.other_body = read_body(fields, key, model);
  if (part.other_body == part.start.body || !model.bodies[*part.other_body].has_shape())
    fields.fail(key, "expected another body, with sections");
  for (const double z : {part.start.z, part.start.z + part.length}) place_on(*part.other_body, z, fields, key, model);
}

void read_motor(const Fields& fields, const Model& model, HeatPart& part) {
  const std::vector<double> delivered = read_powers(fields, "power", part);
  const std::vector<double> idle = read_powers(fields, "no_load_loss", part);
  part.powers = {};
  for (size_t i = 0; i < delivered.size(); ++i) {
    const double loss = delivered[i] * (1 / fields.number("efficiency") - 1) + idle[i];
    part.powers[0].push_back(fields.number("rotor_share") * loss);
    part.powers[1].push_back(loss - part.powers[0].back());
  }
  if (fields.has("stator")) read_other_body(fields, "stator", model, part);
}

void read_jacket(const Fields& fields, HeatPart& part) {
  if (fields.has("conductance") == fields.has("flow"))
    fields.fail("conductance", "give either conductance, or flow with channel_diameter and channel_length");
  part.coolant_temperature = fields.number("temperature");
  part.coolant_conductance = fields.has("conductance")
                                 ? fields.number("conductance")
                                 : CoolantChannel{fields.number("flow"),           fields.number("channel_diameter"),
                                                  fields.number("channel_length"), fields.number("density"),
                                                  fields.number("specific_heat"),  fields.number("conductivity"),
                                                  fields.number("viscosity")}
                                       .conductance();
}

Fields heat_fields(const NamedTable& source) {
  const std::vector<std::string> types{"given", "motor", "air_gap", "jacket"};
  const Node* written = source.table->find("type");
  const std::string type = written != nullptr ? lower_case(written->text) : "";
  if (std::ranges::count(types, type) == 0) {
    throw InputError((written != nullptr ? written : source.table)->where,
                     fmt::format("{}.type must be one of: {}", source.path, join(types)));
  }
  return {case_schema(type + " heat"), *source.table, source.path};
}

HeatPart read_heat_part(const Fields& fields, const std::string& name, const Model& model) {
  const std::string type = lower_case(fields.text("type"));
  HeatPart part;
  part.name = name;
  part.start = read_place(fields, model);
  if (!model.bodies[part.start.body].has_shape()) fields.fail("body", "heat needs a body with sections");
  part.length =
      place_on(part.start.body, part.start.z + fields.number("length"), fields, "length", model).z - part.start.z;
  if (type == "given") part.powers[0] = read_powers(fields, "power", part);
  if (type == "motor") read_motor(fields, model, part);
  part.in_layers = type == "motor";
  if (type == "jacket") read_jacket(fields, part);
  if (type == "air_gap") {
    if (part.length == 0) fields.fail("length", "an air gap needs a length");
    part.air_gap = fields.number("gap");
    read_other_body(fields, "to", model, part);
  }
  return part;
}

}  // namespace

void read_heat(const Node& root, bool has_shapes, Model& model, InputErrors& errors) {
  errors.attempt([&] {
    const Fields fields(case_schema("thermal"), root.find("thermal") != nullptr ? *root.find("thermal") : Node(),
                        "thermal");
    model.surroundings = {fields.number("ambient_temperature"), fields.number("ambient_coefficient"),
                          fields.number("assembly_temperature")};
  });
  for_each_table(root, "heat", errors, [&](const NamedTable& source) {
    const Fields fields = heat_fields(source);
    if (has_shapes) model.heats.push_back(read_heat_part(fields, source.name, model));
  });
}

std::string thermal_obstacle(const Model& model) {
  for (int index = 0; index < std::ssize(model.bodies); ++index) {
    const Body& body = model.bodies[index];
    if (index == 0 && !body.has_shape())
      return fmt::format(R"(temperature calculations need "{}" to have [[shaft]] sections or a mesh)", body.name);
    for (const auto* rings : {&body.sections, &body.layers}) {
      for (const Section& ring : *rings) {
        if (!ring.material.has_thermal_data())
          return fmt::format(
              "temperature calculations need conductivity, specific_heat and thermal_expansion in [materials.{}]",
              ring.material.name);
      }
    }
    const auto holds_z = [&](const Support& support) {
      return support.place.body == index && support.fixed[motion::z];
    };
    if (std::ranges::count_if(model.supports, holds_z) > 1)
      return fmt::format("two supports hold \"{}\" along z, so that it cannot grow; make one of them a linear bearing",
                         body.name);
  }
  return "";
}

void require_thermal_model(const Model& model, const Fields& fields, const std::string& key) {
  if (const std::string obstacle = thermal_obstacle(model); !obstacle.empty()) fields.fail(key, obstacle);
}

}  // namespace whorl
