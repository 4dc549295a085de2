#include "mesh/regions.h"

#include <fmt/core.h>

#include <algorithm>

#include "mesh/solid_source.h"
#include "support/text.h"

namespace whorl {
namespace {

Region region_of(const Material& material, double stiffness_share = 1, bool massless = false) {
  return {material.density, stiffness_share * material.youngs_modulus, material.poisson_ratio, material.viscous_damping,
          massless};
}

/// Returns the material that a region's groups give it, or an empty name if none does. Where groups disagree, the one
/// that lies within all the others wins.
std::string material_by_group(const Body& body, const SolidMesh& mesh, const std::vector<std::string>& groups,
                              const std::map<std::string, std::string>& materials) {
  std::vector<std::string> rivals = groups;
  std::erase_if(rivals, [&](const std::string& group) { return !materials.contains(group); });
  const auto lies_within = [&](const std::string& inner, const std::string& outer) {
    return std::ranges::all_of(mesh.region_groups, [&](const std::vector<std::string>& names) {
      return std::ranges::count(names, inner) <= std::ranges::count(names, outer);
    });
  };
  for (const std::string& group : rivals) {
    const auto yields = [&](const std::string& other) {
      return materials.at(other) == materials.at(group) || (lies_within(group, other) && !lies_within(other, group));
    };
    if (std::ranges::all_of(rivals, yields)) return materials.at(group);
  }
  if (rivals.empty()) return "";
  reject_mesh(body, fmt::format("its volumes \"{}\" and \"{}\" overlap, and have different materials; list only the "
                                "one that applies there in materials",
                                rivals.front(), rivals.back()));
}

}  // namespace

std::vector<std::string> materials_of_file(const Model& model, const Body& body, const SolidMesh& mesh) {
  std::vector<std::string> known;
  for (const std::vector<std::string>& groups : mesh.region_groups)
    known.insert(known.end(), groups.begin(), groups.end());
  std::ranges::sort(known);
  known.erase(std::unique(known.begin(), known.end()), known.end());
  for (const auto& [group, material] : body.solid.group_materials) {
    if (std::ranges::count(known, group) == 0)
      reject_mesh(body, fmt::format("it has no {} \"{}\"; {}", mesh.volume > 0 ? "solid named" : "physical volume",
                                    group, suggest(group, known)));
  }
  std::map<std::string, std::string> namesakes;
  for (const auto& [name, material] : model.materials) namesakes[name] = name;
  std::vector<std::string> names;
  for (const std::vector<std::string>& groups : mesh.region_groups) {
    std::string name = material_by_group(body, mesh, groups, body.solid.group_materials);
    if (name.empty()) name = body.solid.material;
    if (name.empty()) name = material_by_group(body, mesh, groups, namesakes);
    if (name.empty()) {
      reject_mesh(
          body,
          groups.empty()
              ? "it has no material; give material = \"NAME\""
              : fmt::format("its volume \"{0}\" has no material; give material, or materials = {{ {0} = \"NAME\" }}",
                            groups.front()));
    }
    names.push_back(name);
  }
  return names;
}

std::vector<Region> regions_of(const Model& model, const Body& body, const SolidMesh& mesh) {
  std::vector<Region> regions;
  if (!body.solid.file.empty()) {
    for (const std::string& name : materials_of_file(model, body, mesh))
      regions.push_back(region_of(model.materials.at(name)));
    return regions;
  }
  for (const auto* rings : {&body.sections, &body.layers}) {
    for (const Section& ring : *rings) regions.push_back(region_of(ring.material, ring.stiffness_share, ring.massless));
  }
  return regions;
}

}  // namespace whorl
