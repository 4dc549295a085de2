#include "model/outline.h"

#include <algorithm>
#include <cmath>

#include "model/geometry.h"

namespace whorl {
namespace {

double drawn_radius(const Model& model, const Place& place) {
  const Body& body = model.bodies[place.body];
  if (!body.sections.empty()) return outer_radius_at(body, place.z);
  const double radius = std::sqrt(2 * body.given_mass->polar_inertia / body.given_mass->mass);
  const auto [from, to] = extent_of(model, place.body);
  return radius > 0 ? radius : (to - from) / 10;
}

Outline tube(Outline::Kind kind, const Part& part, int index, double width, double inner, double outer) {
  return {kind,           part.place.body, index, part.name, {part.reach() - width / 2, part.reach() + width / 2},
          {inner, inner}, {outer, outer}};
}

/// The ring on the shaft that has the disk's ratios of inertia to mass, within limits that keep it readable.
Outline disk_outline(const Model& model, int index) {
  const Disk& disk = model.disks[index];
  const double inner = drawn_radius(model, disk.place) / (disk.stand_off != 0 ? 2 : 1);
  const double mass = std::max(disk.mass, 1e-30);
  const double outer =
      std::clamp(std::sqrt(std::max(2 * disk.polar_inertia / mass - inner * inner, 0.0)), 1.4 * inner, 20 * inner);
  const double width = std::sqrt(std::max(12 * (disk.diametral_inertia - disk.polar_inertia / 2) / mass, 0.0));
  return tube(Outline::Kind::disk, disk, index, std::clamp(width, outer / 6, outer), inner, outer);
}

}  // namespace

std::vector<double> part_positions(const Model& model, int body) {
  std::vector<double> positions;
  for_each_part(model, [&](const Part& part) {
    if (part.place.body == body) positions.push_back(part.place.z);
  });
  for (const BearingPart& bearing : model.bearings) {
    if (bearing.sensor_z && bearing.place.body == body) positions.push_back(*bearing.sensor_z);
    if (bearing.other_end && bearing.other_end->body == body) positions.push_back(bearing.other_end->z);
  }
  return positions;
}

std::array<double, 2> extent_of(const Model& model, int body) {
  const Body& owner = model.bodies[body];
  if (!owner.sections.empty()) return {owner.start, owner.end()};
  const MassProperties& given = *owner.given_mass;
  const double half =
      std::max(std::sqrt(3 * std::max(given.diametral_inertia - given.polar_inertia / 2, 0.0) / given.mass),
               std::max(std::sqrt(given.polar_inertia / given.mass) / 10, 1e-3));
  std::vector<double> positions = part_positions(model, body);
  positions.insert(positions.end(), {given.centre - half, given.centre + half});
  return {std::ranges::min(positions), std::ranges::max(positions)};
}

std::vector<Outline> outlines_of(const Model& model) {
  using Kind = Outline::Kind;
  std::vector<Outline> outlines;
  for (int index = 0; index < std::ssize(model.bodies); ++index) {
    const Body& body = model.bodies[index];
    for (const auto& [kind, rings] : {std::pair{Kind::section, &body.sections}, std::pair{Kind::layer, &body.layers}}) {
      for (const Section& ring : *rings) {
        outlines.push_back({kind,
                            index,
                            0,
                            ring.name,
                            {ring.start, ring.end()},
                            {ring.inner_diameter[0] / 2, ring.inner_diameter[1] / 2},
                            {ring.outer_diameter[0] / 2, ring.outer_diameter[1] / 2}});
      }
    }
    if (!body.sections.empty()) continue;
    const double radius = drawn_radius(model, {index, 0});
    outlines.push_back({Kind::section, index, 0, body.name, extent_of(model, index), {0, 0}, {radius, radius}});
  }
  for (int i = 0; i < std::ssize(model.disks); ++i) outlines.push_back(disk_outline(model, i));
  for (int i = 0; i < std::ssize(model.bearings) && !model.bodies.empty(); ++i) {
    const BearingPart& bearing = model.bearings[i];
    if (bearing.other_end && model.bodies[bearing.other_end->body].spinning)
      continue;  // a joint lies within its bodies
    const auto [from, to] = extent_of(model, bearing.place.body);
    const double radius = drawn_radius(model, bearing.place);
    const double size = std::min(radius / 2, (to - from) / 8);
    outlines.push_back(tube(Kind::bearing, bearing, i, size, radius + size / 2, radius + 1.3 * size));
  }
  return outlines;
}

}  // namespace whorl
