// Converts the parts on the nodes of a ROSS model: disks, point masses, bearings and seals.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "input/ross/draft.h"

namespace whorl::ross {
namespace {

bool is_bearing(const Element& element) { return element.has("kxx") && element.has("n"); }
bool is_point_mass(const Element& element) { return element.kind() == "PointMass"; }
std::string body_of(int node) { return toml_string(fmt::format("node {}", node)); }

/// Gives each node that is not on the shaft the position of the bearing that links to it.
void place_linked_nodes(const std::vector<Element>& elements, Draft& draft) {
  constexpr int longest_chain = 10;
  for (int round = 0; round < longest_chain; ++round) {
    for (const Element& element : elements) {
      if (is_bearing(element) && element.has("n_link") && draft.positions.contains(element.node("n")))
        draft.positions.emplace(element.node("n_link"), draft.positions[element.node("n")]);
    }
  }
}

void add_place(const Element& element, Draft& draft) {
  const int node = element.node("n");
  if (!draft.positions.contains(node))
    element.fail("n", fmt::format("node {} is neither on the shaft nor linked to it", node));
  if (node > draft.last_shaft_node) draft.add_line("body = " + body_of(node));
  draft.add("at", draft.positions[node]);
}

/// Returns the masses of a point mass along x, y and z.
std::array<double, 3> masses_of(const Element& point) {
  if (!point.has("mx")) return {point.number("m"), point.number("m"), point.number("m")};
  return {point.number("mx"), point.number("my"), point.number_or("mz", 0)};
}

/// Returns the mass common to x and y, which becomes a disk or a body. The rest becomes the added mass of a bearing.
double common_mass(const Element& point) { return std::min(masses_of(point)[0], masses_of(point)[1]); }

void add_point_mass(const Element& point, Draft& draft) {
  const double common = common_mass(point);
  if (point.node("n") <= draft.last_shaft_node) {
    draft.open("disk", point.tag());
    add_place(point, draft);
    draft.add("mass", common);
  }
  const auto [x, y, z] = masses_of(point);
  if (z < common) draft.note(point, "in Whorl its mass also acts along z");
  if (std::max({x, y, z}) == common) return;
  draft.open("bearing", point.tag());
  draft.add_line("type = \"linear\"");
  add_place(point, draft);
  draft.add("mxx", x - common);
  draft.add("myy", y - common);
  draft.add("mzz", std::max(z - common, 0.0));
}

void add_linked_bodies(const std::vector<Element>& elements, Draft& draft) {
  constexpr double no_mass = 1e-9;  // kg; a rigid body needs some
  std::map<int, double> masses;
  for (const Element& element : elements) {
    if (is_point_mass(element)) masses[element.node("n")] += common_mass(element);
  }
  for (const auto& [node, z] : draft.positions) {
    if (node <= draft.last_shaft_node) continue;
    draft.add_line(fmt::format("\n[[body]]\nname = {}\nmodel = \"rigid\"\npolar_inertia = 0\ndiametral_inertia = 0",
                               body_of(node)));
    draft.add("mass", std::max(masses[node], no_mass));
    draft.add("centre_of_mass", z);
    // In ROSS such a node only translates. Its rotations are fixed, or it would tilt between bearings at different z.
    draft.open("support", fmt::format("node {}", node));
    draft.add_line(fmt::format("body = {}\nfix = [\"rx\", \"ry\", \"rz\"]", body_of(node)));
    draft.add("at", z);
  }
}

void add_bearing(const Element& bearing, bool frequency_is_spin, Draft& draft) {
  const bool on_shaft = bearing.node("n") <= draft.last_shaft_node;
  if (bearing.has("n_link") && bearing.node("n_link") <= draft.last_shaft_node)
    bearing.fail("n_link", "it links to a node of the shaft, but a bearing in Whorl joins two bodies at one place");
  draft.open("bearing", bearing.tag());
  const bool is_magnetic = add_magnetic_keys(bearing, draft);
  if (!is_magnetic) draft.add_line("type = \"linear\"");
  add_place(bearing, draft);
  if (bearing.has("n_link")) draft.add_line("to = " + body_of(bearing.node("n_link")));
  if (!is_magnetic) add_coefficients(bearing, frequency_is_spin, on_shaft, draft);
  if (bearing.kind().starts_with("Magnetic") && !bearing.has("kp_pid"))
    draft.note(bearing, "its controller is left out; only its saved coefficients act");
}

void add_disk(const Element& disk, Draft& draft) {
  if (disk.node("n") > draft.last_shaft_node) disk.fail("n", "its node is not on the shaft");
  draft.open("disk", disk.tag());
  add_place(disk, draft);
  draft.add("mass", disk.number("m"));
  draft.add("polar_inertia", disk.number("Ip"));
  draft.add("diametral_inertia", disk.number("Id"));
  if (!disk.kind().starts_with("DiskElement")) draft.note(disk, "it becomes a plain disk");
}

}  // namespace

void add_parts(const std::vector<Element>& elements, bool frequency_is_spin, Draft& draft) {
  place_linked_nodes(elements, draft);
  add_linked_bodies(elements, draft);
  for (const Element& element : elements) {
    if (is_point_mass(element)) {
      if (!draft.positions.contains(element.node("n")))
        element.fail("n", "its node is neither on the shaft nor linked to it");
      add_point_mass(element, draft);
    } else if (is_bearing(element) || element.kind() == "BearingElement" || element.kind() == "SealElement") {
      add_bearing(element, frequency_is_spin, draft);
    } else if (element.has("Ip") || element.kind() == "DiskElement") {
      add_disk(element, draft);
    } else {
      draft.note(element, "it is left out, since Whorl has no equivalent element");
    }
  }
}

}  // namespace whorl::ross
