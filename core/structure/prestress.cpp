#include "structure/prestress.h"

#include "model/outline.h"
#include "structure/equation.h"

namespace whorl {
namespace {

/// For each body, the sum of its axial forces times their distance from its centre of mass, in N m. This is the tilt
/// stiffness that they give a rigid body, as its weight does to a pendulum.
std::vector<double> pendulum_stiffnesses(const Structure& structure, const Model& model, const Vector& pattern) {
  std::vector<double> sums(model.bodies.size());
  const auto add = [&](const Place& place, double force) {
    sums[place.body] += force * (place.z - structure.bodies[place.body]->mass.centre);
  };
  const double steady = structure.axial_load_size > 0 ? pattern[0] / structure.axial_load_size : 0;
  for (const Force& force : model.forces) add(force.place, steady * force.load[motion::z]);
  for (const Disk& disk : model.disks) {
    if (!model.bodies[disk.place.body].given_mass) add(disk.place, steady * disk.mass * model.gravity[motion::z]);
  }
  Index source = 1;
  for (const BearingPart& bearing : model.bearings) {
    if (bearing.other_end) add(*bearing.other_end, -pattern[source]);
    add(bearing.place, pattern[source++]);
  }
  for (const Support& support : model.supports) add(support.place, pattern[source++]);
  return sums;
}

/// A bearing's axial force F points along the axis of its other end, and tilts with it. With the relative shift d and
/// that end's tilt r, the energy is -F (ry dx - rx dy). Without it, a preloaded spindle would resist a tilt of the
/// whole.
void add_follower_blocks(const BearingEnds& ends, double force, std::vector<StationBlock>& blocks) {
  SixBySix by_tilt{};
  SixBySix by_shift{};
  SixBySix own{};
  for (const auto& [shift, tilt, value] : {std::tuple(motion::x, motion::ry, -force), {motion::y, motion::rx, force}}) {
    by_tilt.at(6 * shift + tilt) = by_shift.at(6 * tilt + shift) = value;
    own.at(6 * shift + tilt) = own.at(6 * tilt + shift) = -value;
  }
  const int other = *ends.other_station;
  blocks.insert(blocks.end(), {{ends.station, other, by_tilt}, {other, ends.station, by_shift}, {other, other, own}});
}

/// In N, of the weakest body, and only roughly: the buckling load of a uniform pinned shaft is about 10 shift m L.
double euler_load(const Structure& structure, const Model& model) {
  constexpr double least_mass = 1e-3;  // kg, for a massless body
  double least = HUGE_VAL;
  for (int body = 0; body < std::ssize(model.bodies); ++body) {
    if (!model.bodies[body].stress_stiffening) continue;
    const auto [from, to] = extent_of(model, body);
    least =
        std::min(least, 10 * structure.shift * std::max(structure.bodies[body]->mass.mass, least_mass) * (to - from));
  }
  return least;
}

}  // namespace

bool prestress_matters(const Structure& structure, const Model& model, double force) {
  return structure.traits.deforms && std::abs(force) > 0.01 * euler_load(structure, model);
}

Vector prestress_residual(const Structure& structure, const Model& model, const Vector& axial_forces) {
  const double slight = 1e-3 * euler_load(structure, model);
  const Matrix& patterns = structure.prestress_patterns;
  return (axial_forces - product(patterns, inner_products(patterns, axial_forces))) /
         std::max(slight, axial_forces.norm());
}

Vector prestress_load(const Structure& structure, const Vector& pattern) {
  Vector load = (structure.axial_load_size > 0 ? pattern[0] / structure.axial_load_size : 0) * structure.axial_load;
  Index source = 1;
  for (const BearingEnds& ends : structure.bearing_ends) {
    if (ends.other_station) load -= structure.load_at(*ends.other_station, {0, 0, pattern[source]});
    load += structure.load_at(ends.station, {0, 0, pattern[source++]});
  }
  for (const int station : structure.support_stations) load += structure.load_at(station, {0, 0, pattern[source++]});
  return load;
}

void remove_prestress(Structure& structure) {
  // The patterns' terms and matrices are the last to be added.
  for (; structure.terms.back().prestress >= 0; structure.terms.pop_back()) structure.matrices.pop_back();
  structure.prestress_patterns.resize(structure.prestress_patterns.rows(), 0);
  structure.largest_prestress = 0;
}

void add_prestress_pattern(Structure& structure, const Model& model, const Vector& pattern,
                           const Vector& displacement) {
  Operator matrix{.sparse = assemble_geometric_stiffness(structure, model, displacement)};
  const std::vector<double> pendulums = pendulum_stiffnesses(structure, model, pattern);
  for (int body = 0; body < std::ssize(model.bodies); ++body) {
    if (traits_of(model.bodies[body]).deforms || !model.bodies[body].stress_stiffening) continue;
    const int station =
        std::ranges::find(structure.axis, body, [](const AxisSample& at) { return at.place.body; })->station;
    SixBySix& block = matrix.blocks.emplace_back(StationBlock{station, station}).matrix;
    block[7 * motion::rx] = block[7 * motion::ry] = pendulums[body];
  }
  // An axial force at the end of a rigid arm stiffens or softens its seat in tilt, as a pendulum does.
  const auto add_arm = [&](const Part& part, int station, double force) {
    if (part.stand_off == 0 || force == 0 || !model.bodies[part.place.body].stress_stiffening) return;
    SixBySix& block = matrix.blocks.emplace_back(StationBlock{station, station}).matrix;
    block[7 * motion::rx] = block[7 * motion::ry] = pattern[0] / structure.axial_load_size * force * part.stand_off;
  };
  for (size_t i = 0; i < model.forces.size(); ++i)
    add_arm(model.forces[i], structure.force_stations[i], model.forces[i].load[motion::z]);
  for (size_t i = 0; i < model.disks.size(); ++i) {
    if (!model.bodies[model.disks[i].place.body].given_mass)
      add_arm(model.disks[i], structure.disk_stations[i], model.disks[i].mass * model.gravity[motion::z]);
  }
  for (Index i = 0; i < std::ssize(model.bearings); ++i) {
    const BearingPart& bearing = model.bearings[i];
    if (bearing.other_end && pattern[1 + i] != 0 && model.bodies[bearing.place.body].stress_stiffening &&
        model.bodies[bearing.other_end->body].stress_stiffening)
      add_follower_blocks(structure.bearing_ends[i], pattern[1 + i], matrix.blocks);
  }
  structure.terms.push_back({.matrix = static_cast<int>(structure.matrices.size()),
                             .prestress = static_cast<int>(structure.prestress_patterns.cols())});
  structure.matrices.push_back(std::move(matrix));
  append_columns(structure.prestress_patterns, pattern);
}

}  // namespace whorl
