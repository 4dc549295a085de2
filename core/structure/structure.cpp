#include "structure/structure.h"

#include <algorithm>
#include <cmath>

#include "elements/rigid.h"
#include "model/geometry.h"
#include "model/outline.h"

namespace whorl {
namespace {

int add_station(Structure& structure, const Place& place) {
  structure.stations.append(structure.bodies[place.body]->station(place.z), structure.first_unknowns[place.body]);
  return structure.stations.rows() / 6 - 1;
}

template <class Parts>
std::vector<int> add_stations(Structure& structure, const Parts& parts) {
  std::vector<int> stations;
  stations.reserve(parts.size());
  for (const Part& part : parts) stations.push_back(add_station(structure, part.place));
  return stations;
}

void add_bodies(Structure& structure, const Model& model, const Resolution& resolution) {
  structure.first_unknowns = {0};
  for (int index = 0; index < std::ssize(model.bodies); ++index) {
    const Body& body = model.bodies[index];
    const BodyMesh& mesh = *structure.bodies.emplace_back(
        body.kind == BodyKind::rigid ? make_rigid_body(body)
                                     : make_beam_body(body, part_positions(model, index), resolution));
    for (const int family : mesh.families())
      structure.group_of_unknown.push_back(static_cast<int>(structure.groups.size()) + family);
    for (int family = 0; family < 4; ++family) structure.groups.push_back({index, family});
    structure.first_unknowns.push_back(static_cast<int>(structure.group_of_unknown.size()));
    structure.mass += mesh.mass.mass;
    structure.spinning_mass += body.spinning ? mesh.mass.mass : 0;
  }
  structure.unknowns = std::lround(structure.team.sum(static_cast<double>(structure.local_unknowns())));

  structure.rigid_motions = Matrix::Zero(structure.local_unknowns(), 6 * std::ssize(model.bodies));
  for (Index column = 0; column < structure.rigid_motions.cols(); ++column) {
    const BodyMesh& mesh = *structure.bodies[column / 6];
    const std::vector<double> values = mesh.rigid_motion(static_cast<int>(column % 6), mesh.mass.centre);
    std::ranges::copy(values, structure.rigid_motions.col(column).data() + structure.first_unknowns[column / 6]);
  }

  // Far below the first flexible mode, so that static responses are nearly exact, yet well clear of round-off.
  double lowest = std::numeric_limits<double>::infinity();
  for (const auto& body : structure.bodies) lowest = std::min(lowest, body->first_frequency);
  structure.shift = std::isfinite(lowest) ? 1e-2 * lowest * lowest : 1e4;
}

void add_bearings(Structure& structure, const Model& model) {
  for (const BearingPart& bearing : model.bearings) {
    const bool spins = model.bodies[bearing.place.body].spinning;
    const bool other_spins = bearing.other_end && model.bodies[bearing.other_end->body].spinning;
    BearingEnds ends{.station = add_station(structure, bearing.place),
                     .spin_share = spins && !other_spins ? 1.0 : 0.0,
                     .turns_along = other_spins};
    if (bearing.other_end) ends.other_station = add_station(structure, *bearing.other_end);
    structure.bearing_ends.push_back(ends);
  }
}

void add_axis(Structure& structure, const Model& model, int body) {
  const auto [from, to] = extent_of(model, body);
  std::vector<double> steps = steps_of(model.bodies[body]);
  if (steps.empty()) steps = {from, to};
  const double spacing = (to - from) / std::clamp(structure.bodies[body]->elements, 60, 400);
  structure.axis.push_back({{body, from}, add_station(structure, {body, from}), 0});
  for (size_t i = 1; i < steps.size(); ++i) {
    const int count = static_cast<int>(std::ceil((steps[i] - steps[i - 1]) / spacing));
    const double length = (steps[i] - steps[i - 1]) / count;
    for (int k = 1; k <= count; ++k) {
      const Place place{body, steps[i - 1] + k * length};
      structure.axis.back().length += length / 2;
      structure.axis.push_back({place, add_station(structure, place), length / 2});
    }
  }
}

/// The bodies' matrices of one kind as one; null where it is all zero, unless it is `needed`.
SharedSparse join_bodies(const Structure& structure, std::vector<BodyMatrices>& parts, SparseRows BodyMatrices::*member,
                         bool needed = false) {
  SparseRows rows = std::move(parts.front().*member);
  rows.fill_to(structure.first_unknowns[1]);
  for (size_t body = 1; body < parts.size(); ++body) {
    rows.append(parts[body].*member);
    rows.fill_to(structure.first_unknowns[body + 1]);
  }
  if (!needed && structure.team.sum(static_cast<double>(rows.values.size())) == 0) return nullptr;
  return make_sparse(structure.team, rows);
}

/// Returns the matrix's index, or -1 if it is empty and was left out.
int add_matrix(Structure& structure, Operator matrix) {
  if (!matrix.sparse && matrix.blocks.empty()) return -1;
  structure.matrices.push_back(std::move(matrix));
  return static_cast<int>(structure.matrices.size()) - 1;
}

void add_terms(Structure& structure, const Model& model) {
  const auto first = static_cast<int>(structure.team.sum_before(structure.local_unknowns()));
  const bool any_massless =
      std::ranges::any_of(structure.bodies, [](const auto& body) { return body->has_massless_parts; });
  std::vector<BodyMatrices> parts;
  for (size_t body = 0; body < structure.bodies.size(); ++body) {
    BodyMatrices& part = parts.emplace_back(structure.bodies[body]->assemble(first + structure.first_unknowns[body]));
    if (any_massless && !structure.bodies[body]->has_massless_parts) part.mass = part.full_mass;
  }
  const auto joined = [&](SparseRows BodyMatrices::*member) { return join_bodies(structure, parts, member); };
  add_matrix(structure,
             {.sparse = join_bodies(structure, parts, &BodyMatrices::stiffness, true), .strains_only = true});
  add_matrix(structure, {.sparse = joined(&BodyMatrices::full_mass)});

  Operator mass{.sparse = joined(&BodyMatrices::mass)};
  Operator gyroscopic{.sparse = joined(&BodyMatrices::gyroscopic), .skew = true};
  for (size_t i = 0; i < model.disks.size(); ++i) {
    const Disk& disk = model.disks[i];
    const Body& body = model.bodies[disk.place.body];
    if (body.given_mass) continue;
    const MassProperties inertia{disk.mass, disk.polar_inertia, disk.diametral_inertia, disk.place.z};
    mass.blocks.push_back({structure.disk_stations[i], rigid_mass_matrix(inertia)});
    if (body.spinning) gyroscopic.blocks.push_back({structure.disk_stations[i], rigid_gyroscopic_matrix(inertia)});
    structure.mass += disk.mass;
    structure.spinning_mass += body.spinning ? disk.mass : 0;
  }

  const auto add = [&](const Term& term) {
    if (term.matrix >= 0 && term.scale != 0) structure.terms.push_back(term);
  };
  add({.matrix = Structure::stiffness});
  add({.matrix = Structure::stiffness, .order = 1, .scale = model.damping.stiffness_factor, .dissipative = true});
  for (const int matrix : {any_massless ? -1 : Structure::full_mass, add_matrix(structure, mass)}) {
    add({.matrix = matrix, .order = 2});
    add({.matrix = matrix, .order = 1, .scale = model.damping.mass_factor, .dissipative = true});
  }
  add({.matrix = add_matrix(structure, gyroscopic), .order = 1, .spin_power = 1});
  add({.matrix = add_matrix(structure, {.sparse = joined(&BodyMatrices::damping), .strains_only = true}),
       .order = 1,
       .dissipative = true});
  add({.matrix =
           add_matrix(structure, {.sparse = joined(&BodyMatrices::circulatory), .strains_only = true, .skew = true}),
       .spin_power = 1,
       .dissipative = true});
}

void add_steady_loads(Structure& structure, const Model& model) {
  Matrix falling = Matrix::Zero(structure.local_unknowns(), 1);
  for (Index column = 0; column < structure.rigid_motions.cols(); ++column) {
    if (column % 6 < 3) falling += model.gravity[column % 6] * structure.rigid_motions.col(column);
  }
  Matrix load = Matrix::Zero(structure.local_unknowns(), 1);
  for (const Term& term : structure.terms) {
    if (term.order != 2) continue;
    const Operator& mass = structure.matrices[term.matrix];
    if (mass.sparse) load += multiply(*mass.sparse, falling);
    for (const auto& [station, matrix] : mass.blocks) {
      load += matrix[0] * structure.load_at(station, {model.gravity[0], model.gravity[1], model.gravity[2]});
    }
  }
  for (const Force& force : model.forces) load += structure.load_at(add_station(structure, force.place), force.load);
  structure.steady_loads = load;
}

}  // namespace

double Structure::resolved_frequency() const {
  double lowest = std::numeric_limits<double>::infinity();
  for (const auto& body : bodies) lowest = std::min(lowest, body->resolved_frequency);
  return lowest;
}

Matrix Structure::unit_loads(const std::vector<int>& rows) const {
  Matrix loads = Matrix::Zero(local_unknowns(), std::ssize(rows));
  for (Index j = 0; j < loads.cols(); ++j) {
    for (int k = stations.starts[rows[j]]; k < stations.starts[rows[j] + 1]; ++k)
      loads(stations.columns[k], j) = stations.values[k];
  }
  return loads;
}

Vector Structure::load_at(int station, const Six& load) const {
  Vector sum = Vector::Zero(local_unknowns());
  for (int i = 0; i < 6; ++i) {
    if (load[i] != 0) sum += load[i] * unit_loads({6 * station + i});
  }
  return sum;
}

Structure build_structure(const Model& model, const Resolution& resolution) {
  Structure structure;
  add_bodies(structure, model, resolution);
  add_bearings(structure, model);
  structure.disk_stations = add_stations(structure, model.disks);
  structure.support_stations = add_stations(structure, model.supports);
  structure.unbalance_stations = add_stations(structure, model.unbalances);
  structure.probe_stations = add_stations(structure, model.probes);
  for (int body = 0; body < std::ssize(model.bodies); ++body) add_axis(structure, model, body);
  add_terms(structure, model);
  add_steady_loads(structure, model);
  return structure;
}

}  // namespace whorl
