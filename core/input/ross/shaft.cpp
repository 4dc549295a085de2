// Converts ROSS's shaft elements to sections and layers.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "elements/beam.h"
#include "input/ross/draft.h"

namespace whorl::ross {
namespace {

/// The least Young's modulus that carries load, in Pa. ROSS's users give a sleeve a far lower one to add only its mass.
constexpr double softest = 1e5;
constexpr std::array switches{"shear_effects", "rotary_inertia", "gyroscopic"};

struct Ring {
  double length = 0;
  std::array<double, 2> inner{};
  std::array<double, 2> outer{};
  std::string material{};
  double modulus = 0;
  double poisson_ratio = 0;
  bool hutchinson = false;
  std::string tag{};

  [[nodiscard]] double bending() const { return modulus * (std::pow(outer[0], 4) - std::pow(inner[0], 4)); }
  [[nodiscard]] bool carries_load() const { return modulus >= softest; }
  [[nodiscard]] bool continues(const Ring& other) const {
    return inner[0] == inner[1] && outer[0] == outer[1] && inner == other.inner && outer == other.outer &&
           material == other.material && hutchinson == other.hutchinson;
  }

  // Cowper's or Hutchinson's coefficient of a tube, as the element chooses, at the mean ratio of its diameters.
  [[nodiscard]] double shear_coefficient() const {
    const double ratio = (inner[0] + inner[1]) / (outer[0] + outer[1]);
    if (!hutchinson) return beam::shear_coefficient(poisson_ratio, ratio);
    const double nu = poisson_ratio;
    const double square = std::pow(1 + ratio * ratio, 2);
    return 6 * (1 + nu) * square /
           (square * (7 + 12 * nu + 4 * nu * nu) + 4 * ratio * ratio * (5 + 6 * nu + 2 * nu * nu));
  }
};

/// The name in the case of each material, keyed by its name in ROSS, its density and its two moduli.
using MaterialNames = std::map<std::pair<std::string, std::array<double, 3>>, std::string>;

void read_ring_material(const Element& element, MaterialNames& names, Ring& ring, Draft& draft) {
  const Element material(element.member("material"));
  ring.modulus = material.number("E");
  const std::array values{material.number("rho"), ring.modulus, material.number("G_s")};
  if (values[0] < 0 || values[1] <= 0 || values[2] <= 0)
    element.fail("material", "its rho, E and G_s must be positive");
  ring.poisson_ratio = values[1] / (2 * values[2]) - 1;
  const auto [entry, is_new] = names.try_emplace({material.text_or("name", ""), values});
  if (is_new) {
    entry->second = draft.claim_name("material", entry->first.first);
    draft.add_line(fmt::format("\n[materials.{}]", toml_string(entry->second)));
    draft.add_line(fmt::format(R"(density = "{:.12g} kg/m^3")", std::max(values[0], 1e-6)));
    if (!ring.carries_load()) draft.add_line("# Only its mass counts: its layers have no stiffness_share.");
    draft.add_line(fmt::format(R"(youngs_modulus = "{:.12g} Pa")", std::max(values[1], softest)));
    draft.add_line(fmt::format(R"(shear_modulus = "{:.12g} Pa")", ring.carries_load() ? values[2] : softest / 2));
  }
  ring.material = entry->second;
}

Ring read_ring(const Element& element, MaterialNames& names, Draft& draft) {
  Ring ring{.length = element.number("L"),
            .inner = {element.number("idl"), element.number_or("idr", element.number("idl"))},
            .outer = {element.number("odl"), element.number_or("odr", element.number("odl"))},
            .hutchinson = element.text_or("shear_method_calc", "") == "hutchinson",
            .tag = element.tag()};
  if (ring.length <= 0) element.fail("L", "its length must be positive");
  if (std::min(ring.inner[0], ring.inner[1]) < 0 || ring.inner[0] >= ring.outer[0] || ring.inner[1] >= ring.outer[1])
    element.fail("idl", "its bore leaves no wall");
  read_ring_material(element, names, ring, draft);
  for (const char* key : {"axial_force", "torque"}) {
    if (element.number_or(key, 0) != 0)
      draft.note(element, fmt::format("{} is left out; give the loads that cause it as [[force]] tables", key));
  }
  return ring;
}

void add_theory(const std::vector<Element>& elements, Draft& draft) {
  const auto switched_off = [](const Element& element) {
    return std::ranges::count_if(switches, [&](const char* key) { return element.number_or(key, 1) == 0; });
  };
  if (std::ranges::all_of(elements, [&](const Element& element) { return switched_off(element) == 3; }))
    return draft.add_line("\n[rotor]\ntheory = \"euler_bernoulli\"");
  for (const Element& element : elements) {
    if (switched_off(element) > 0)
      draft.note(element,
                 "shear, rotary inertia and gyroscopic moments are all included; Whorl can only switch off all three "
                 "together, for a whole body");
  }
}

/// Writes the keys of a ring. ROSS gives each layer its own shear coefficient, whereas Whorl by default treats the
/// layers as one tube, so with `shears_apart` the coefficient is written out.
void add_ring(const Ring& ring, bool shears_apart, Draft& draft) {
  draft.add("length", ring.length);
  draft.add("outer_diameter", ring.outer[0]);
  if (ring.inner[0] > 0) draft.add("inner_diameter", ring.inner[0]);
  if (ring.outer[1] != ring.outer[0]) draft.add("outer_diameter_end", ring.outer[1]);
  if (ring.inner[1] != ring.inner[0]) draft.add("inner_diameter_end", ring.inner[1]);
  draft.add_line("material = " + toml_string(ring.material));
  if (ring.carries_load() && (shears_apart || ring.hutchinson))
    draft.add("shear_coefficient", ring.shear_coefficient());
}

/// Writes the rings between two nodes. The stiffest in bending becomes the section, and the others become layers.
void add_rings(std::vector<Ring> rings, double z, Draft& draft) {
  std::ranges::stable_sort(rings, std::greater(), &Ring::bending);
  const bool shear_apart = std::ranges::count_if(rings, &Ring::carries_load) > 1;
  for (auto ring = rings.begin(); ring != rings.end(); ++ring) {
    draft.open(ring == rings.begin() ? "shaft" : "layer", ring->tag);
    add_ring(*ring, shear_apart, draft);
    if (ring == rings.begin()) continue;
    draft.add("at", z);
    if (!ring->carries_load()) draft.add("stiffness_share", 0);
    const auto clear_of = [&](const Ring& other) {
      return (ring->inner[0] >= other.outer[0] && ring->inner[1] >= other.outer[1]) ||
             (other.inner[0] >= ring->outer[0] && other.inner[1] >= ring->outer[1]);
    };
    if (!std::all_of(rings.begin(), ring, clear_of)) draft.add_line("overlaps = true");
  }
}

}  // namespace

void add_shaft(const std::vector<Element>& elements, Draft& draft) {
  add_theory(elements, draft);
  std::map<int, std::vector<const Element*>> by_node;
  for (const Element& element : elements) by_node[element.node("n")].push_back(&element);

  MaterialNames materials;
  std::vector<std::pair<double, std::vector<Ring>>> stretches;
  draft.last_shaft_node = by_node.begin()->first;
  draft.positions[draft.last_shaft_node] = 0;
  for (const auto& [node, layers] : by_node) {
    if (node != draft.last_shaft_node)
      layers.front()->fail("n", fmt::format("no shaft element joins it to node {}; Whorl imports one unbroken shaft",
                                            draft.last_shaft_node));
    if (layers.size() > 50) layers.back()->fail("n", "more than 50 elements lie between the same nodes");
    std::vector<Ring> rings;
    for (const Element* element : layers) {
      rings.push_back(read_ring(*element, materials, draft));
      if (std::abs(rings.back().length - rings.front().length) > 1e-6 * rings.front().length)
        element->fail("L", "its length differs from that of " + layers.front()->title() + ", between the same nodes");
      rings.back().length = rings.front().length;
    }
    if (std::ranges::none_of(rings, &Ring::carries_load))
      layers.front()->fail("material",
                           "its modulus is almost zero, and no other element between its nodes carries the load");
    const double z = draft.positions[node];
    draft.positions[++draft.last_shaft_node] = z + rings.front().length;
    // Whorl meshes each section itself, so consecutive identical elements are merged.
    if (!stretches.empty() && std::ranges::equal(rings, stretches.back().second, &Ring::continues)) {
      for (Ring& ring : stretches.back().second) ring.length += rings.front().length;
    } else {
      stretches.emplace_back(z, std::move(rings));
    }
  }
  for (auto& [z, rings] : stretches) add_rings(std::move(rings), z, draft);
}

}  // namespace whorl::ross
