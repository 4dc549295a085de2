#include "input/case/tables.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "input/case/case_schema.h"
#include "input/case/materials.h"
#include "input/case/overrides.h"
#include "support/text.h"

namespace whorl {
namespace {

Place read_place_in_section(const Fields& fields, const Model& model, const std::string& key) {
  Schema schema{"at", ""};
  schema.text("section", "The name of a [[shaft]] section.").required();
  add_length(schema, "offset", "").defaults_to("0");
  const Fields at(schema, fields.node(key), fields.path_of(key));
  std::vector<std::string> names;
  for (int body = 0; body < std::ssize(model.bodies); ++body) {
    for (const Section& section : model.bodies[body].sections) {
      names.push_back(section.name);
      if (section.name != at.text("section")) continue;
      if (fields.given("body") && read_body(fields, "body", model) != body) {
        fields.fail("body", fmt::format("section \"{}\" belongs to \"{}\"", section.name, model.bodies[body].name));
      }
      return place_on(body, section.start + at.number("offset"), fields, key, model);
    }
  }
  at.fail("section",
          fmt::format("no section is named \"{}\"; {}", at.text("section"), suggest(at.text("section"), names)));
}

/// "Steel" in a case that defines its own "steel" is a slip, and must not fall to the built-in one.
bool is_shadowed(const std::string& name, const Model& model) {
  return std::ranges::any_of(model.materials,
                             [&](const auto& entry) { return lower_case(entry.first) == lower_case(name); });
}

}  // namespace

std::vector<NamedTable> tables_of(const Node& root, const std::string& key) {
  const size_t most = key == "shaft" || key == "layer" ? max_sections : 200;
  const Node* list = root.find(key);
  if (list == nullptr) return {};
  const auto is_table = [](const Node& item) { return item.kind == Node::Kind::table; };
  if (list->kind != Node::Kind::list || !std::ranges::all_of(list->items, is_table)) {
    throw InputError(list->where, fmt::format("{0} must be a list of tables: write [[{0}]], with two brackets", key));
  }
  if (list->items.size() > most) {
    throw InputError(list->items[most].where, fmt::format("a case may have at most {} [[{}]] tables", most, key));
  }
  std::vector<NamedTable> tables;
  std::set<std::string> names;
  for (size_t i = 0; i < list->items.size(); ++i) {
    const std::string name = item_name(*list, i);
    const Node& table = list->items[i];
    const Location& where = table.find("name") != nullptr ? table.find("name")->where : table.where;
    const auto is_control = [](char c) { return static_cast<unsigned char>(c) < ' '; };
    if (name.empty() || name.size() > 100 || std::ranges::any_of(name, is_control)) {
      throw InputError(where, fmt::format("{}.name must be one line of 1 to 100 characters", key));
    }
    if (!names.insert(name).second) {
      throw InputError(where, fmt::format("two [[{}]] tables are named \"{}\"; give each its own name", key, name));
    }
    tables.push_back({name, &table, fmt::format("{}.{}", key, name)});
  }
  return tables;
}

bool for_each_table(const Node& root, const std::string& key, InputErrors& errors,
                    const std::function<void(const NamedTable&)>& read) {
  std::vector<NamedTable> tables;
  bool all = errors.attempt([&] { tables = tables_of(root, key); });
  for (const NamedTable& table : tables) all = errors.attempt([&] { read(table); }) && all;
  return all;
}

std::vector<Fields> fields_of_tables(const Fields& fields, const Schema& schema) {
  std::vector<Fields> all;
  Node holder;
  if (fields.has(schema.name)) holder.items = {fields.node(schema.name)};
  for (const NamedTable& source : tables_of(holder, schema.name))
    all.emplace_back(schema, *source.table, fields.path_of(source.path));
  return all;
}

std::filesystem::path read_path(const Fields& fields, const std::string& key, const Model& model) {
  std::filesystem::path path = model.file.parent_path() / fields.text(key);
  if (std::error_code ignored; !std::filesystem::is_regular_file(path, ignored))
    fields.fail(key, "there is no file " + path.string());
  return path;
}

OptionalSix read_six(const Fields& fields, const std::string& key, const std::array<const char*, 6>& names,
                     const std::array<const char*, 2>& units) {
  OptionalSix values;
  if (!fields.has(key)) return values;
  Schema schema{key, ""};
  for (size_t i = 0; i < 6; ++i) schema.number(names.at(i), units.at(i / 3), "");
  const Fields table(schema, fields.node(key), fields.path_of(key));
  for (size_t i = 0; i < 6; ++i) values.at(i) = table.optional_number(names.at(i));
  return values;
}

int read_body(const Fields& fields, const std::string& key, const Model& model) {
  if (model.bodies.empty()) fields.fail("", "there is no rotor to put it on; add [[shaft]] sections");
  std::vector<std::string> names;
  for (const Body& body : model.bodies) {
    if (body.name == fields.text(key)) return static_cast<int>(names.size());
    names.push_back(body.name);
  }
  fields.fail(key, fmt::format("no body is named \"{}\"; {}", fields.text(key), suggest(fields.text(key), names)));
}

const Material& read_material(const Fields& fields, const std::string& key, const Model& model) {
  const std::string& name = fields.text(key);
  if (const auto found = model.materials.find(name); found != model.materials.end()) return found->second;
  if (const Material* built_in = built_in_material(name); built_in != nullptr && !is_shadowed(name, model))
    return *built_in;
  std::set<std::string> names;
  for (const auto& entry : model.materials) names.insert(entry.first);
  for (const Material& material : built_in_materials()) names.insert(material.name);
  fields.fail(key, fmt::format("there is no [materials.{}], and none of that name is built in; {}", name,
                               suggest(name, {names.begin(), names.end()})));
}

Place place_on(int body, double z, const Fields& fields, const std::string& key, const Model& model) {
  const Body& owner = model.bodies[body];
  if (owner.sections.empty()) return {body, z};  // a rigid body given by its mass has no ends
  if (z < owner.start - position_tolerance || z > owner.end() + position_tolerance) {
    fields.fail(key, fmt::format("z = {:.9g} mm is off \"{}\", which runs from {:.9g} to {:.9g} mm", 1e3 * z,
                                 owner.name, 1e3 * owner.start, 1e3 * owner.end()));
  }
  return {body, std::clamp(z, owner.start, owner.end())};
}

Place read_place(const Fields& fields, const Model& model, const std::string& key) {
  const int body = read_body(fields, "body", model);
  if (fields.node(key).kind == Node::Kind::table) return read_place_in_section(fields, model, key);
  Parameter position;
  position.unit = "m";
  if (model.bodies[body].sections.empty()) position.at_least(-100).at_most(100);
  return place_on(body, read_number(position, fields.node(key), fields.path_of(key)), fields, key, model);
}

/// A seat is a width if it starts like a number. Other text, and a group's number in quotes, names a surface group.
void read_seat_and_place(const Fields& fields, const Model& model, Part& part) {
  if (fields.has("seat")) {
    const Node& seat = fields.node("seat");
    const bool is_name = seat.kind == Node::Kind::text && !seat.is_expression() &&
                         (seat.text.find_first_of("0123456789.-") != 0 ||
                          seat.text.find_first_not_of("0123456789") == std::string::npos);
    Parameter width;
    width.unit = "m";
    if (is_name)
      part.seat_group = seat.text;
    else
      part.seat_width = read_number(width.above(0).at_most(100), seat, fields.path_of("seat"));
  }
  if (!part.seat_group.empty() && model.bodies[read_body(fields, "body", model)].kind == BodyKind::axisymmetric)
    fields.fail("seat", "an axisymmetric body has no named surfaces; give at, and the seat's width");
  const bool placed_by_group =
      !fields.has("at") && !part.seat_group.empty() && model.bodies[read_body(fields, "body", model)].is_from_file();
  part.place = placed_by_group ? Place{read_body(fields, "body", model), NAN} : read_place(fields, model);
  part.stand_off = fields.optional_number("stand_off").value_or(0);
}

}  // namespace whorl
