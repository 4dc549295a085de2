#include "study/review/input_list.h"

#include <fmt/core.h>

#include <set>

#include "input/case/case_schema.h"
#include "input/case/overrides.h"
#include "study/review/standard_review.h"
#include "support/text.h"

namespace whorl {
namespace {

std::string text_of(const Node& node) {
  constexpr size_t longest = 12;
  if (node.kind == Node::Kind::text) return node.text;
  if (node.kind == Node::Kind::flag) return node.number != 0 ? "true" : "false";
  if (node.kind == Node::Kind::number) return fmt::format("{}", node.number);
  std::vector<std::string> items;
  for (size_t i = 0; i < std::min(node.items.size(), longest); ++i) {
    const Node& item = node.items[i];
    const std::string own = item.items.empty() ? text_of(item) : fmt::format("({})", text_of(item));
    items.push_back(item.key.empty() ? own : fmt::format("{} {}", replace_all(item.key, "_", " "), own));
  }
  if (node.items.size() > longest) items.push_back(fmt::format("and {} more", node.items.size() - longest));
  return join(items);
}

constexpr const char* fitted_source = "a fit";

/// A key that has been changed since the fit is an ordinary input again.
Node with_fitted_marks(Node root) {
  const Node fitted = root.find("fitted") != nullptr ? *root.find("fitted") : Node();
  for (const Node& entry : fitted.items) {
    try {
      Node marked = root;
      bool holds = false;
      visit_key(marked, entry.key, entry.where, [&](Node& node, const std::string&) {
        holds = text_of(node) == text_of(entry);
        node.where.file = fitted_source;
      });
      if (holds) root = std::move(marked);
    } catch (const InputError&) {
      continue;  // its part has been removed or renamed
    }
  }
  return root;
}

bool is_fitted(const Node& node) {
  return node.where.file == fitted_source || std::ranges::any_of(node.items, is_fitted);
}

void list_table(const std::string& title, const Node& table, const std::vector<const Schema*>& schemas,
                std::vector<ListedInput>& inputs) {
  std::set<std::string> listed{"name"};
  for (const Node& item : table.items) {
    if (!listed.insert(item.key).second) continue;
    std::string value = text_of(item);
    for (const Schema* schema : schemas) {
      const Parameter* key = schema->find(item.key);
      if (key != nullptr && item.kind == Node::Kind::number && !key->unit.empty() &&
          value.find(' ') == std::string::npos)
        value += " " + key->unit;
    }
    inputs.push_back({title, item.key, value,
                      is_fitted(item)                             ? "fitted"
                      : item.where.file == standard_review_source ? "inferred"
                                                                  : "given"});
  }
  for (const Schema* schema : schemas) {
    for (const Parameter& key : schema->parameters) {
      if (!key.fallback.empty() && listed.insert(key.name).second)
        inputs.push_back({title, key.name,
                          parse_number(key.fallback) ? trim(key.fallback + " " + key.unit) : key.fallback, "default"});
    }
  }
}

/// The schemas that together have the keys of one table in a list.
std::vector<const Schema*> schemas_for(const std::string& list, const Node& table, PluginLoader& loader,
                                       const std::vector<Schema>& analyses) {
  const std::string written = table.find("type") != nullptr ? table.find("type")->text : "";
  if (list == "analysis") return {&*std::ranges::find(analyses, lower_case(written), &Schema::name)};
  if (list == "heat") return {&case_schema(lower_case(written) + " heat")};
  const Schema& own = case_schema(list);
  if (own.find("type") == nullptr) return {&own};
  return {&own, &loader.load(written.empty() ? own.find("type")->fallback : written, table.where).schema};
}

void list_materials(const Node& root, const Model& model, std::vector<ListedInput>& inputs) {
  for (const auto& [name, material] : model.materials) {
    const Node* table = root.find("materials") != nullptr ? root.find("materials")->find(name) : nullptr;
    const std::string title = "material " + name;
    if (table != nullptr) list_table(title, *table, {}, inputs);
    const auto add = [&](const char* key, std::optional<double> value, double scale, const char* unit) {
      if (value && (table == nullptr || table->find(key) == nullptr))
        inputs.push_back({title, key, trim(fmt::format("{:.4g} {}", scale * *value, unit)),
                          table != nullptr && table->find("shear_modulus") != nullptr ? "inferred" : "default"});
    };
    add("density", material.density, 1, "kg/m^3");
    add("youngs_modulus", material.youngs_modulus, 1e-9, "GPa");
    add("poisson_ratio", material.poisson_ratio, 1, "");
    add("thermal_expansion", material.thermal_expansion, 1e6, "um/(m K)");
    add("conductivity", material.conductivity, 1, "W/(m K)");
    add("specific_heat", material.specific_heat, 1, "J/(kg K)");
    add("yield_strength", material.yield_strength, 1e-6, "MPa");
  }
}

}  // namespace

std::vector<ListedInput> list_inputs(const Node& resolved, const System& system, PluginLoader& loader,
                                     const std::vector<Schema>& analyses) {
  const Node root = with_fitted_marks(resolved);
  const Model& model = system.model();
  std::vector<ListedInput> inputs;
  Node top = root;
  std::erase_if(top.items,
                [](const Node& item) { return case_schema("case").find(item.key)->kind == Parameter::Kind::other; });
  list_table("case", top, {&case_schema("case")}, inputs);
  if (const Node* variables = root.find("variables")) list_table("variables", *variables, {}, inputs);
  for (const char* key : {"rotor", "damping", "thermal"}) {
    const Node* table = root.find(key);
    if (table != nullptr || std::string_view(key) != "damping")
      list_table(key, table != nullptr ? *table : Node(), {&case_schema(key)}, inputs);
  }
  list_materials(root, model, inputs);
  for (const Node& list : root.items) {
    for (size_t i = 0; list.kind == Node::Kind::list && list.key != "gravity" && i < list.items.size(); ++i) {
      const std::string name = item_name(list, i);
      const std::string title = replace_all(list.key, "_", " ") + " " + name;
      list_table(title, list.items[i], schemas_for(list.key, list.items[i], loader, analyses), inputs);
      const auto bearing = std::ranges::find(model.bearings, list.key + "." + name, &BearingPart::path);
      if (bearing == model.bearings.end()) continue;
      for (const std::string& note : system.bearings()[bearing - model.bearings.begin()].notes())
        inputs.push_back({title, "", note, "inferred"});
    }
  }
  for (const Body& body : model.bodies) {
    if (!body.solid.found_axis.empty())
      inputs.push_back(
          {&body == model.bodies.data() ? "rotor" : "body " + body.name, "axis", body.solid.found_axis, "inferred"});
  }
  return inputs;
}

}  // namespace whorl
