#include "input/case/materials.h"

#include <fmt/core.h>

#include <algorithm>

#include "input/case/case_schema.h"
#include "input/case/tables.h"
#include "support/text.h"

namespace whorl {
namespace {

/// The material that a table starts from: the one it is `like`, or the built-in one of its name if it is incomplete.
const Material* base_of(const Node& table, const Model& model) {
  if (const Node* like = table.find("like")) {
    Schema schema{"materials", ""};
    schema.text("like", "");
    Node only = table;
    only.items = {*like};
    return &read_material(Fields(schema, only, "materials." + table.key), "like", model);
  }
  const bool is_partial = table.find("density") == nullptr && table.find("youngs_modulus") == nullptr;
  return is_partial || table.items.size() == 1 ? built_in_material(table.key) : nullptr;
}

Material read_material_table(const Node& table, const Model& model) {
  const Material* base = base_of(table, model);
  Schema schema = case_schema("materials");
  for (Parameter& parameter : schema.parameters) parameter.needed = parameter.needed && base == nullptr;
  const Fields fields(schema, table, "materials." + table.key);
  Material material = base != nullptr ? *base : Material();
  material.name = table.key;
  for (const auto& [key, value] : {std::pair{"density", &material.density},
                                   {"youngs_modulus", &material.youngs_modulus},
                                   {"poisson_ratio", &material.poisson_ratio},
                                   {"viscous_damping", &material.viscous_damping}}) {
    if (fields.given(key)) *value = fields.number(key);
  }
  for (const auto& [key, value] : {std::pair{"thermal_expansion", &material.thermal_expansion},
                                   {"conductivity", &material.conductivity},
                                   {"specific_heat", &material.specific_heat},
                                   {"yield_strength", &material.yield_strength}}) {
    if (fields.given(key)) *value = fields.number(key);
  }
  if (fields.has("poisson_ratio") ? fields.has("shear_modulus") : !fields.has("shear_modulus") && base == nullptr)
    fields.fail("poisson_ratio", "give either poisson_ratio or shear_modulus");
  if (fields.has("shear_modulus"))
    material.poisson_ratio = material.youngs_modulus / (2 * fields.number("shear_modulus")) - 1;
  if (material.poisson_ratio >= 0.5) {
    fields.fail("shear_modulus",
                fmt::format("it implies a Poisson ratio of {:.3g}; expected less than 0.5", material.poisson_ratio));
  }
  return material;
}

/// The model lists what its bodies may be made of, under the name that the case uses.
void add_named_built_ins(const Node& node, bool is_material, const Node* own, Model& model) {
  const Material* material = is_material || node.key.ends_with("material") ? built_in_material(node.text) : nullptr;
  const auto is_alike = [&](const Node& table) { return lower_case(table.key) == lower_case(node.text); };
  if (material != nullptr && (own == nullptr || std::ranges::none_of(own->items, is_alike)))
    model.materials.try_emplace(node.text, *material);
  for (const Node& item : node.items) add_named_built_ins(item, node.key == "materials", own, model);
}

}  // namespace

const std::vector<Material>& built_in_materials() {
  // name, density, Young's modulus, Poisson's ratio, damping, expansion, conductivity, specific heat, strength
  static const std::vector<Material> all{{"steel", 7850, 205e9, 0.29, 0, 12.3e-6, 42.6, 477, 485e6},
                                         {"bearing_steel", 7810, 203e9, 0.29, 0, 11.9e-6, 46.6, 475, 2030e6},
                                         {"stainless_steel", 7700, 200e9, 0.28, 0, 10e-6, 22, 480, 450e6},
                                         {"cast_iron", 7200, 115e9, 0.3, 0, 10e-6, 46, 490, 165e6},
                                         {"aluminium", 2700, 69e9, 0.33, 0, 23.6e-6, 167, 896, 275e6},
                                         {"titanium", 4430, 114e9, 0.33, 0, 8.6e-6, 6.7, 553, 910e6},
                                         {"bronze", 8800, 100e9, 0.35, 0, 18e-6, 59, 360, 130e6},
                                         {"tungsten_carbide", 14500, 600e9, 0.24, 0, 5.4e-6, 85, 280, 350e6},
                                         {"silicon_nitride", 3200, 310e9, 0.24, 0, 3.2e-6, 31, 720, 510e6},
                                         {"graphite", 1800, 11.5e9, 0.2, 0, 4.9e-6, 100, 710, 18e6}};
  return all;
}

const Material* built_in_material(const std::string& name) {
  const std::string lower = replace_all(lower_case(name), " ", "_");  // as a spreadsheet writes "Cast iron"
  const std::string spelled = lower == "aluminum" ? "aluminium" : lower == "carbide" ? "tungsten_carbide" : lower;
  const auto found = std::ranges::find(built_in_materials(), spelled, &Material::name);
  return found == built_in_materials().end() ? nullptr : &*found;
}

void read_materials(const Node& root, Model& model, InputErrors& errors) {
  const Node* tables = root.find("materials");
  if (tables != nullptr && tables->kind != Node::Kind::table)
    errors.add({tables->where, "materials: write [materials.NAME] for each material"});
  if (tables != nullptr && tables->kind == Node::Kind::table) {
    // One that is like another of the case waits for that one, wherever it stands.
    std::vector<const Node*> waiting;
    std::ranges::transform(tables->items, std::back_inserter(waiting), [](const Node& table) { return &table; });
    const auto is_ready = [&](const Node* table) {
      const Node* like = table->find("like");
      return like == nullptr || like->text == table->key || tables->find(like->text) == nullptr ||
             model.materials.contains(like->text);
    };
    while (!waiting.empty()) {
      auto next = std::ranges::find_if(waiting, is_ready);
      if (next == waiting.end()) {
        next = waiting.begin();
        errors.add({(*next)->find("like")->where, "materials." + (*next)->key + ".like: the copies form a loop"});
      }
      // It stands in after an error, so that no further ones follow from that.
      Material material = built_in_materials().front();
      if (is_ready(*next)) errors.attempt([&] { material = read_material_table(**next, model); });
      model.materials[(*next)->key] = material;
      waiting.erase(next);
    }
  }
  add_named_built_ins(root, false, tables, model);
}

}  // namespace whorl
