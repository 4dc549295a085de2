#include "structure/equation.h"

#include <algorithm>

#include "elements/rigid.h"

namespace whorl {
namespace {

/// The bodies' matrices of one kind as one; null where it is all zero, unless it is `needed`.
SharedSparse join_bodies(const Structure& structure, std::vector<BodyMatrices>& parts, SparseRows BodyMatrices::*member,
                         bool needed = false) {
  SparseRows rows = std::move(parts.front().*member);
  rows.fill_to(structure.first_dofs[1]);
  for (size_t body = 1; body < parts.size(); ++body) {
    rows.append(parts[body].*member);
    rows.fill_to(structure.first_dofs[body + 1]);
  }
  if (!needed && structure.comm.sum(static_cast<double>(rows.values.size())) == 0) return nullptr;
  return make_sparse(structure.comm, std::move(rows));
}

/// Returns the matrix's index, or -1 if it is empty and was left out.
int add_matrix(Structure& structure, Operator matrix) {
  if (!matrix.sparse && matrix.blocks.empty()) return -1;
  structure.matrices.push_back(std::move(matrix));
  return static_cast<int>(structure.matrices.size()) - 1;
}

/// The column of this rank's first unknown of each body.
std::vector<int> first_columns(const Structure& structure) {
  const auto before = static_cast<int>(structure.comm.exclusive_scan(structure.local_dofs()));
  std::vector<int> columns = structure.first_dofs;
  for (int& column : columns) column += before;
  return columns;
}

/// Per squared spin. Its resultant is taken out: that is the mesh's own unbalance, which turns and is not steady.
Matrix centrifugal_load(const Structure& structure) {
  Matrix load = Matrix::Zero(structure.local_dofs(), 1);
  for (size_t body = 0; body < structure.bodies.size(); ++body)
    std::ranges::copy(structure.bodies[body]->centrifugal_load(), load.data() + structure.first_dofs[body]);
  const Matrix& motions = structure.rigid_motions;
  const Matrix inertia = multiply(*structure.matrices[Structure::full_mass].sparse, motions);
  subtract_product(
      load, inertia,
      *solve_linear(inner_products(structure.comm, motions, inertia), inner_products(structure.comm, motions, load)));
  return load;
}

/// The steady loads, each of whose six parts is multiplied by its entry of `shares`.
Matrix weight_and_forces(const Structure& structure, const Model& model, const Six& shares) {
  const auto share_of = [&](Six load) {
    for (size_t i = 0; i < 6; ++i) load[i] *= shares[i];
    return load;
  };
  const Six gravity = share_of({model.gravity[0], model.gravity[1], model.gravity[2]});
  Matrix falling = Matrix::Zero(structure.local_dofs(), 1);
  for (Index column = 0; column < structure.rigid_motions.cols(); ++column)
    falling += gravity[structure.rigid_motion_numbers[column] % 6] * structure.rigid_motions.col(column);
  Matrix load = Matrix::Zero(structure.local_dofs(), 1);
  for (const Term& term : structure.terms) {
    if (term.order != 2) continue;
    const Operator& mass = structure.matrices[term.matrix];
    if (mass.sparse) load += multiply(*mass.sparse, falling);
    for (const StationBlock& block : mass.blocks) load += block.matrix[0] * structure.load_at(block.station, gravity);
  }
  for (size_t i = 0; i < model.forces.size(); ++i)
    load += structure.load_at(structure.force_stations[i], share_of(model.forces[i].load));
  return load;
}

/// Beside a mixed group, the other groups get the same two classifying matrices: lateral motion has one nodal diameter,
/// and the rest has none. That matters where a stiff bearing joins both kinds of group into one.
void add_classifying_matrices(const DiscreteBody& body, BodyMatrices& part) {
  const SparseRows& mass = part.full_mass;
  const std::vector<int> groups = body.dof_groups();
  for (size_t row = 0; row < groups.size(); ++row) {
    const int own = body.groups[groups[row]].family;
    std::vector<SparseRows::Entry> entries;
    for (int k = mass.starts[row]; k < mass.starts[row + 1]; ++k)
      entries.emplace_back(mass.columns[k], own == family::torsional ? -mass.values[k] : mass.values[k]);
    const bool lateral = own == family::x_plane || own == family::y_plane;
    (lateral ? part.axial_torsion_matrix : part.nodal_diameter_matrix).add_row({});
    (lateral ? part.nodal_diameter_matrix : part.axial_torsion_matrix).add_row(std::move(entries));
  }
}

}  // namespace

void add_terms(Structure& structure, const Model& model) {
  const std::vector<int> columns = first_columns(structure);
  const bool any_massless =
      std::ranges::any_of(structure.bodies, [](const auto& body) { return body->has_massless_parts; });
  std::vector<BodyMatrices> parts;
  for (size_t body = 0; body < structure.bodies.size(); ++body) {
    BodyMatrices& part = parts.emplace_back(structure.bodies[body]->assemble(columns[body]));
    if (any_massless && !structure.bodies[body]->has_massless_parts) part.mass = part.full_mass;
    if (structure.has_mixed_groups() && structure.bodies[body]->groups.front().family != family::mixed)
      add_classifying_matrices(*structure.bodies[body], part);
  }
  const auto joined = [&](SparseRows BodyMatrices::*member) { return join_bodies(structure, parts, member); };
  add_matrix(structure,
             {.sparse = join_bodies(structure, parts, &BodyMatrices::stiffness, true), .strains_only = true});
  add_matrix(structure, {.sparse = joined(&BodyMatrices::full_mass)});

  structure.nodal_diameter_matrix = add_matrix(
      structure,
      {.sparse = join_bodies(structure, parts, &BodyMatrices::nodal_diameter_matrix, structure.has_mixed_groups())});
  structure.axial_torsion_matrix = add_matrix(structure, {.sparse = joined(&BodyMatrices::axial_torsion_matrix)});

  Operator mass{.sparse = joined(&BodyMatrices::mass)};
  Operator gyroscopic{.sparse = joined(&BodyMatrices::gyroscopic), .skew = true};
  for (size_t i = 0; i < model.disks.size(); ++i) {
    const Disk& disk = model.disks[i];
    const Body& body = model.bodies[disk.place.body];
    if (body.given_mass) continue;
    const MassProperties inertia{disk.mass, disk.polar_inertia, disk.diametral_inertia, disk.place.z};
    const int station = structure.disk_stations[i];
    mass.blocks.push_back({station, station, rigid_mass_matrix(inertia)});
    if (body.spinning) gyroscopic.blocks.push_back({station, station, rigid_gyroscopic_matrix(inertia)});
    structure.mass += disk.mass;
    structure.spinning_mass += body.spinning ? disk.mass : 0;
  }

  const auto add = [&](const Term& term) {
    if (term.matrix >= 0 && term.scale != 0) structure.terms.push_back(term);
  };
  add({.matrix = Structure::stiffness});
  add({.matrix = Structure::stiffness, .order = 1, .scale = model.damping.stiffness_factor, .dissipative = true});
  for (const int matrix : {any_massless ? -1 : Structure::full_mass, add_matrix(structure, mass)}) {
    if (matrix < 0) continue;
    add({.matrix = matrix, .order = 2});
    const bool is_whole = matrix == Structure::full_mass || model.damping.includes_disks;
    add({.matrix = is_whole ? matrix : add_matrix(structure, {.sparse = mass.sparse}),
         .order = 1,
         .scale = model.damping.mass_factor,
         .dissipative = true});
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
  const Matrix load = weight_and_forces(structure, model, {1, 1, 1, 1, 1, 1});
  structure.steady_loads = load;
  structure.axial_load = weight_and_forces(structure, model, {0, 0, 1});
  structure.axial_load_size = std::abs(model.gravity[motion::z]) * structure.mass;
  for (const Force& force : model.forces) structure.axial_load_size += std::abs(force.load[motion::z]);
  structure.prestress_patterns.resize(1 + std::ssize(model.bearings) + std::ssize(model.supports), 0);
  if (std::ranges::none_of(structure.bodies, [](const auto& body) { return body->has_spin_stress; })) return;
  append_columns(structure.steady_loads, Matrix::Zero(load.rows(), 1));
  append_columns(structure.steady_loads, centrifugal_load(structure));
}

SharedSparse assemble_geometric_stiffness(const Structure& structure, const Model& model, const Vector& displacement) {
  const std::vector<int> columns = first_columns(structure);
  std::vector<BodyMatrices> parts(structure.bodies.size());
  for (size_t body = 0; body < parts.size(); ++body) {
    if (model.bodies[body].stress_stiffening)
      parts[body].stiffness =
          structure.bodies[body]->geometric_stiffness(columns[body], displacement.data() + structure.first_dofs[body]);
  }
  return join_bodies(structure, parts, &BodyMatrices::stiffness);
}

void add_local_stiffness(Structure& structure, const BearingEnds& ends, const Six& stiffness) {
  if (!ends.sensor_station || stiffness == Six{}) return;
  using End = std::pair<std::optional<int>, double>;
  Operator matrix;
  for (const auto& [pushed, side] : {End{ends.station, 1}, End{ends.other_station, -1}}) {
    for (const auto& [moved, sign] : {End{ends.station, 1}, End{ends.other_station, -1}, End{ends.sensor_station, -1},
                                      End{ends.other_sensor_station, 1}}) {
      if (!pushed || !moved) continue;
      SixBySix& block = matrix.blocks.emplace_back(StationBlock{*pushed, *moved}).matrix;
      for (size_t i = 0; i < 6; ++i) block[7 * i] = side * sign * stiffness[i];
    }
  }
  structure.terms.push_back({.matrix = add_matrix(structure, std::move(matrix))});
}

void add_spin_stiffness(Structure& structure, const Vector& growth) {
  const std::vector<int> columns = first_columns(structure);
  std::vector<BodyMatrices> parts(structure.bodies.size());
  for (size_t body = 0; body < parts.size(); ++body) {
    if (structure.bodies[body]->has_spin_stress)
      parts[body].stiffness =
          structure.bodies[body]->spin_stiffness(columns[body], growth.data() + structure.first_dofs[body]);
  }
  const int matrix =
      add_matrix(structure, {.sparse = join_bodies(structure, parts, &BodyMatrices::stiffness), .strains_only = true});
  if (matrix >= 0) structure.terms.push_back({.matrix = matrix, .spin_power = 2});
}

}  // namespace whorl
