// Projects the structure's matrices on a basis, and keeps what they leave outside it.

#include <fmt/core.h>

#include <algorithm>

#include "solvers/reduced/reduced_basis.h"
#include "solvers/reduced/shifted_solver.h"
#include "support/progress.h"

namespace whorl {
namespace {

/// The combinations of `candidates` that move no station in any of these motions.
Matrix without_motions(const ReducedModel& reduced, const Matrix& candidates, const std::vector<size_t>& motions) {
  std::vector<Index> rows;
  for (Index row = 0; row < reduced.stations.rows(); ++row) {
    if (std::ranges::count(motions, row % 6) > 0) rows.push_back(row);
  }
  const Matrix moved = reduced.stations(rows, Eigen::indexing::all);
  return product(candidates, null_space(product(moved, candidates), 1e-9 * moved.norm()));
}

/// Axial forces resist no twist, and those in balance no shift or tilt of the whole spindle. Round-off and a mesh that
/// is not quite round leave a trace of stiffness there, whose sign would decide on stability. This makes such motions
/// exactly free. Twists go first and tilts last, so that the noise mixes none into another.
void free_rigid_motions(const ReducedModel& reduced, Matrix& geometric) {
  using namespace motion;
  const Structure& structure = reduced.structure();
  const double trace = std::max(1e-6, 10 * structure.traits.mesh_asymmetry) * geometric.norm();
  const bool mixed = structure.has_mixed_groups();
  for (int own = 0; own < (mixed ? 1 : family::mixed); ++own) {
    std::vector<Index> rigid;
    for (Index i = 0; i < reduced.rigid_count; ++i) {
      if (mixed || structure.groups[reduced.groups[i]].family == own) rigid.push_back(i);
    }
    Matrix candidates = Matrix::Identity(reduced.size(), reduced.size())(Eigen::indexing::all, rigid);
    const auto set_free = [&](const Matrix& free) {
      subtract_product(geometric, product(geometric, free), free.transpose());
      subtract_product(geometric, free, inner_products(free, geometric));
      candidates = product(candidates, null_space(inner_products(free, candidates), 0.5));
    };
    const auto unresisted = [&](const Matrix& among) {
      return product(among, null_space(product(geometric, among), trace));
    };
    set_free(without_motions(reduced, candidates, {x, y, z, rx, ry}));
    set_free(unresisted(without_motions(reduced, candidates, {rx, ry})));
    set_free(unresisted(candidates));
  }
}

}  // namespace

/// Also forgets what was projected, which no longer fits the list.
void ReducedBasis::list_outside_matrices() {
  reduced_.outside_matrices.clear();
  for (int k = Structure::full_mass; k < std::ssize(structure_->matrices); ++k) {
    const auto is_idle = [&](const Term& term) {
      return term.matrix == k && term.spin_power > 0 && !structure_->spins;
    };
    if (std::ranges::any_of(structure_->terms, is_idle)) continue;
    if (structure_->matrices[k].sparse && k != structure_->nodal_diameter_matrix &&
        k != structure_->axial_torsion_matrix)
      reduced_.outside_matrices.push_back(k);
  }
  projected_.assign(structure_->matrices.size(), {});
  projected_count_ = 0;
  outside_ = BlockVectors(blocks_);
  reduced_.outside_products.resize(0, 0);
}

void ReducedBasis::project_new_vectors() {
  // The responses to three matrices just fill one solve: of MUMPS, or of the iteration that short memory calls for.
  const Index large_batch = system_->has_single_precision() ? 5 : 21;
  const Index total = vectors_.cols();
  const Index first = std::max(projected_count_, held_count_);
  show_progress(fmt::format("basis of {} vectors", total));
  for (Matrix& projected : projected_) projected.conservativeResizeLike(Matrix::Zero(total, total));
  if (outside_.cols() > 0) {
    // What lay outside loses its part along the new vectors.
    const BlockVectors added = vectors_.last(total - first);
    const Matrix now_inside = image_of(added).inner(outside_);
    outside_.subtract(added, now_inside);
    reduced_.outside_products -= inner_products(now_inside, now_inside);
  }
  // A large model takes a few vectors at a time, since each needs nine more for a while.
  const Index batch = structure_->traits.distributed ? large_batch : total;
  for (Index next = first; next < total; next += batch) project_vectors(next, std::min(batch, total - next));
  for (size_t k = 0; k < projected_.size(); ++k) {
    const double sign = structure_->matrices[k].skew ? -1 : 1;
    const Matrix columns = projected_[k].rightCols(total - first);
    projected_[k].bottomRows(total - first) = sign * columns.transpose();
    auto corner = projected_[k].bottomRightCorner(total - first, total - first);
    corner = (corner + columns.bottomRows(total - first)) / 2;
  }
  projected_count_ = total;
  update_reduced_model();
}

/// Fills the columns of these vectors in the projected matrices, and adds what they leave outside.
void ReducedBasis::project_vectors(Index first, Index count) {
  const Index rigid_end = held_count_ + reduced_.rigid_count;
  const BlockVectors added = vectors_.part(first, count);
  const auto& outside_matrices = reduced_.outside_matrices;
  const Index slots = std::ssize(outside_matrices);
  BlockVectors outside_loads(blocks_);
  Matrix inside(vectors_.cols(), count * slots);
  for (int k = 0; k < std::ssize(structure_->matrices); ++k) {
    const Operator& matrix = structure_->matrices[k];
    if (!matrix.sparse) continue;
    BlockVectors loads = added.multiplied_by(*matrix.sparse);
    if (matrix.strains_only && first < rigid_end)
      loads.scale(Vector::NullaryExpr(count, [&](Index j) { return first + j < rigid_end ? 0.0 : 1.0; }));
    Matrix along = vectors_.inner(loads);
    if (matrix.strains_only) along.middleRows(held_count_, reduced_.rigid_count).setZero();
    projected_[k].middleCols(first, count) = along;
    const Index slot = std::ranges::find(outside_matrices, k) - outside_matrices.begin();
    if (slot == slots) continue;
    outside_loads.insert(loads, slot, slots);
    inside(Eigen::indexing::all, Eigen::seqN(slot, count, slots)) = along;
  }
  BlockVectors responses = responses_to(std::move(outside_loads));
  responses.subtract(vectors_, inside);
  add_outside(std::move(responses));
}

void ReducedBasis::add_outside(BlockVectors fresh) {
  Matrix& products = reduced_.outside_products;
  const BlockVectors images = image_of(fresh);
  const Matrix round_off = components(fresh, images);
  const Matrix across = outside_.inner(images);
  const Index before = outside_.cols();
  const Index count = fresh.cols();
  products.conservativeResize(before + count, before + count);
  products.topRightCorner(before, count) = across;
  products.bottomLeftCorner(count, before) = across.transpose();
  products.bottomRightCorner(count, count) = fresh.inner(images) - inner_products(round_off, round_off);
  fresh.subtract(vectors_, round_off);
  outside_.append(fresh);
}

/// The rows of the held vectors give the supports' forces f: held' (K u - loads) = (held' B') f, with B their stations.
void ReducedBasis::update_reduced_model() {
  ReducedModel& p = reduced_;
  const Index size = vectors_.cols() - held_count_;
  ++p.revision;
  p.groups.assign(groups_.begin() + held_count_, groups_.end());
  p.scales.conservativeResizeLike(Vector::Ones(size));
  const auto scaled = p.scales.asDiagonal();
  append_columns(station_motions_, measure(structure_->comm, structure_->stations,
                                           vectors_.last(vectors_.cols() - station_motions_.cols()).dense()));
  p.stations = station_motions_.rightCols(size) * scaled;

  const Matrix held_motions = station_motions_(support_rows_, Eigen::seqN(0, held_count_)).transpose();
  Matrix to_support_forces(held_motions.cols(), held_count_);
  for (Index j = 0; j < held_count_; ++j)
    to_support_forces.col(j) = least_squares(held_motions, Vector::Unit(held_count_, j), 0);
  p.support_forces = {.rows = support_rows_, .of_matrices = {}, .of_loads = {}, .of_bearings = {}};

  const Matrix loads = vectors_.inner(in_blocks(loads_));
  p.loads = scaled * loads.bottomRows(size);
  p.support_forces.of_loads = product(to_support_forces, loads.topRows(held_count_));
  p.matrices.clear();
  for (size_t k = 0; k < projected_.size(); ++k) {
    Matrix matrix = projected_[k].rightCols(size) * scaled;
    for (const StationBlock& block : structure_->matrices[k].blocks)
      add_inner_products(matrix, station_motions_.middleRows(6 * block.station, 6),
                         product(to_matrix(block.matrix), p.stations.middleRows(6 * block.moved, 6)));
    p.support_forces.of_matrices.push_back(product(to_support_forces, matrix.topRows(held_count_)));
    p.matrices.emplace_back(scaled * matrix.bottomRows(size));
  }
  for (const Term& term : structure_->terms) {
    if (term.prestress >= 0) free_rigid_motions(p, p.matrices[term.matrix]);
  }
  update_bearing_maps(to_support_forces);
}

void ReducedBasis::update_bearing_maps(const Matrix& to_support_forces) {
  ReducedModel& p = reduced_;
  p.bearing_motions.clear();
  p.sensor_motions.clear();
  for (const BearingEnds& ends : structure_->bearing_ends) {
    Matrix motions = station_motions_.middleRows(6 * ends.station, 6);
    if (ends.other_station) motions -= station_motions_.middleRows(6 * *ends.other_station, 6);
    p.support_forces.of_bearings.push_back(product(to_support_forces, motions.leftCols(held_count_).transpose()));
    p.bearing_motions.emplace_back(motions.rightCols(p.size()) * p.scales.asDiagonal());
    Matrix& sensed = p.sensor_motions.emplace_back();
    if (ends.sensor_station) sensed = p.stations.middleRows(6 * *ends.sensor_station, 6);
    if (ends.other_sensor_station) sensed -= p.stations.middleRows(6 * *ends.other_sensor_station, 6);
  }
  for (const StiffRow& row : stiff_rows_) {
    auto motions = p.bearing_motions[row.bearing].row(row.motion);
    motions.head(p.rigid_count).setZero();
    motions.tail(vectors_.cols() - row.end).setZero();
  }
}

}  // namespace whorl
