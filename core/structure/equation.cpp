#include "structure/equation.h"

#include <algorithm>

#include "elements/rigid.h"
#include "structure/solid_body.h"

namespace whorl {
namespace {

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

/// The column of this rank's first unknown of each body.
std::vector<int> first_columns(const Structure& structure) {
  const auto before = static_cast<int>(structure.team.sum_before(structure.local_unknowns()));
  std::vector<int> columns = structure.first_unknowns;
  for (int& column : columns) column += before;
  return columns;
}

/// Per squared spin. Its resultant is taken out: that is the mesh's own unbalance, which turns and is not steady.
Matrix centrifugal_load(const Structure& structure) {
  Matrix load = Matrix::Zero(structure.local_unknowns(), 1);
  for (size_t body = 0; body < structure.solids.size(); ++body) {
    const SolidBody* solid = structure.solids[body];
    if (solid != nullptr && solid->spins())
      std::ranges::copy(solid->centrifugal_load(), load.data() + structure.first_unknowns[body]);
  }
  const Matrix& motions = structure.rigid_motions;
  const Matrix inertia = multiply(*structure.matrices[Structure::full_mass].sparse, motions);
  subtract_product(
      load, inertia,
      *solve_linear(inner_products(structure.team, motions, inertia), inner_products(structure.team, motions, load)));
  return load;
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
  }
  const auto joined = [&](SparseRows BodyMatrices::*member) { return join_bodies(structure, parts, member); };
  add_matrix(structure,
             {.sparse = join_bodies(structure, parts, &BodyMatrices::stiffness, true), .strains_only = true});
  add_matrix(structure, {.sparse = joined(&BodyMatrices::full_mass)});

  structure.waviness = add_matrix(structure, {.sparse = joined(&BodyMatrices::waviness)});
  structure.direction = add_matrix(structure, {.sparse = joined(&BodyMatrices::direction)});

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
  for (size_t i = 0; i < model.forces.size(); ++i)
    load += structure.load_at(structure.force_stations[i], model.forces[i].load);
  structure.steady_loads = load;
  if (std::ranges::none_of(structure.solids, [](const SolidBody* solid) { return solid != nullptr && solid->spins(); }))
    return;
  append_columns(structure.steady_loads, Matrix::Zero(load.rows(), 1));
  append_columns(structure.steady_loads, centrifugal_load(structure));
}

void add_spin_stiffness(Structure& structure, const Vector& growth) {
  const std::vector<int> columns = first_columns(structure);
  std::vector<BodyMatrices> parts(structure.bodies.size());
  for (size_t body = 0; body < parts.size(); ++body) {
    const SolidBody* solid = structure.solids[body];
    if (solid != nullptr && solid->spins())
      parts[body].stiffness = solid->spin_stiffness(columns[body], growth.data() + structure.first_unknowns[body]);
  }
  const int matrix =
      add_matrix(structure, {.sparse = join_bodies(structure, parts, &BodyMatrices::stiffness), .strains_only = true});
  if (matrix >= 0) structure.terms.push_back({.matrix = matrix, .spin_power = 2});
}

}  // namespace whorl
