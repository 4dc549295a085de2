#include "solvers/basis.h"

#include <fmt/core.h>

#include <algorithm>

#include "solvers/free_modes.h"
#include "support/progress.h"

namespace whorl {
namespace {

constexpr double negligible = 1e-7;  // of a vector's energy norm
constexpr Index most_defects = 120;  // in one round of enrichment

/// Scales each vector and its image to unit energy.
void normalise(const Team& team, Matrix& vectors, Matrix& images) {
  Vector energies = vectors.cwiseProduct(images).colwise().sum();
  team.sum(std::span(energies.data(), energies.size()));
  for (Index j = 0; j < vectors.cols(); ++j) {
    const double scale = energies[j] > 0 ? 1 / std::sqrt(energies[j]) : 0;
    vectors.col(j) *= scale;
    images.col(j) *= scale;
  }
}

/// The rows of `stations` on which bearings and disks act.
std::vector<int> active_rows(const Structure& structure) {
  std::vector<int> rows;
  for (const BearingEnds& ends : structure.bearing_ends) {
    for (int i = 0; i < 6; ++i) {
      rows.push_back(6 * ends.station + i);
      if (ends.other_station) rows.push_back(6 * *ends.other_station + i);
    }
  }
  for (const Operator& matrix : structure.matrices) {
    for (const StationBlock& block : matrix.blocks) {
      for (int k = 0; k < 36; ++k) {
        const int row = 6 * block.station + k / 6;
        if (block.matrix[k] != 0 && std::ranges::find(rows, row) == rows.end()) rows.push_back(row);
      }
    }
  }
  return rows;
}

}  // namespace

Basis::Basis(System& system, const SolveSettings& settings, const Matrix& loads)
    : system_(&system),
      structure_(&system.structure()),
      loads_(structure_->steady_loads),
      vectors_(structure_->local_unknowns(), 0),
      exact_images_(vectors_),
      outside_(vectors_) {
  system.solver();
  projected_.resize(structure_->matrices.size());
  projection_.system = &system;
  projection_.tolerance = settings.tolerance;
  projection_.warm = settings.warm;
  for (int k = Structure::full_mass; k < std::ssize(structure_->matrices); ++k) {
    if (structure_->matrices[k].sparse && k != structure_->waviness && k != structure_->direction)
      projection_.outside_matrices.push_back(k);
  }
  if (loads.cols() > 0) append_columns(loads_, loads);
  hold_supports();
  add_rigid_motions();
  Matrix driven = structure_->unit_loads(active_rows(*structure_));
  append_columns(driven, loads_);
  add_responses(driven);
  project_new_vectors();
}

Vector Basis::expand(const Vector& coordinates) const {
  Vector all = Vector::Zero(vectors_.cols());
  all.segment(held_count_, coordinates.size()) = coordinates;
  return times(vectors_, all);
}

void Basis::raise_cutoff(double frequency) {
  if (frequency <= projection_.cutoff) return;
  Matrix modes = system_->free_modes().between(projection_.cutoff, frequency);
  projection_.cutoff = frequency;
  if (structure_->has_solid()) {
    // Spin lowers a wave with n nodal diameters by up to n times the speed. The next beyond the cut-off has one more.
    const auto squares = [&](int matrix) {
      return Vector(inner(modes, multiply(*structure_->matrices[matrix].sparse, modes)).diagonal());
    };
    for (const double square : Vector(squares(structure_->waviness).cwiseQuotient(squares(Structure::full_mass)))) {
      projection_.spin_reach = std::max(projection_.spin_reach, std::round(std::sqrt(std::abs(square))) + 1);
    }
  }
  add(std::move(modes));
}

void Basis::add(Matrix vectors) {
  Matrix images = image_of(vectors);
  normalise(structure_->team, vectors, images);
  add_significant(vectors, negligible);
  project_new_vectors();
}

bool Basis::enrich(const Shortfall& shortfall) {
  if (shortfall.cutoff > projection_.cutoff) {
    // A basis that lacks modes overrates the frequencies, and so the cut-off that they need: rise in steps.
    raise_cutoff(std::min(1.02 * shortfall.cutoff, projection_.cutoff > 0 ? 2 * projection_.cutoff : shortfall.cutoff));
    return true;
  }
  const Index count = std::ssize(shortfall.defects);
  Matrix defects(outside_.cols(), 0);
  for (Index i = 0; i < count; i += 1 + count / most_defects)
    append_columns(defects, parts_of(padded(shortfall.defects[i], outside_.cols())));
  const double threshold = projection_.tolerance / 4;
  const auto [squares, directions] =
      symmetric_eigen(inner_products(defects, product(projection_.outside_products, defects)));
  const Index before = vectors_.cols();
  add_significant(
      product(outside_, product(defects, directions.rightCols((squares.array() > threshold * threshold).count()))),
      threshold);
  project_new_vectors();
  return vectors_.cols() > before;
}

std::vector<Six> Basis::reactions(const Vector& coordinates, double spin, const Vector& bearing_loads) const {
  const Matrix displacement = expand(coordinates);
  Matrix unbalanced = -bearing_loads;
  for (Index power = 0; power < structure_->steady_loads.cols(); ++power)
    unbalanced -= std::pow(spin, power) * structure_->steady_loads.col(power);
  for (const Term& term : structure_->terms) {
    const SharedSparse& matrix = structure_->matrices[term.matrix].sparse;
    if (term.order == 0 && matrix)
      unbalanced += term.scale * std::pow(spin, term.spin_power) * multiply(*matrix, displacement);
  }
  const Matrix held = vectors_.leftCols(held_count_);
  const Vector forces = least_squares(inner(held, structure_->unit_loads(support_rows_)), inner(held, unbalanced), 0);
  std::vector<Six> reactions(structure_->support_stations.size());
  for (Index k = 0; k < forces.size(); ++k) {
    const auto support = std::ranges::find(structure_->support_stations, support_rows_[k] / 6);
    reactions[support - structure_->support_stations.begin()][support_rows_[k] % 6] = forces[k];
  }
  return reactions;
}

void Basis::hold_supports() {
  const std::vector<Support>& supports = system_->model().supports;
  for (size_t s = 0; s < supports.size(); ++s) {
    for (int i = 0; i < 6; ++i) {
      if (supports[s].fixed[i]) support_rows_.push_back(6 * structure_->support_stations[s] + i);
    }
  }
  for (int group = 0; group < std::ssize(structure_->groups); ++group) {
    const Matrix loads = part_in(group, structure_->unit_loads(support_rows_));
    append_exact(system_->solver().solve(loads), loads, group);
  }
  held_count_ = vectors_.cols();
}

void Basis::add_rigid_motions() {
  const SparseMatrix& full_mass = *structure_->matrices[Structure::full_mass].sparse;
  const Matrix holds = structure_->unit_loads(support_rows_);
  for (int group = 0; group < std::ssize(structure_->groups); ++group) {
    const Matrix motions = part_in(group, structure_->rigid_motions);
    const Matrix free = product(motions, null_space(inner(holds, motions), 1e-10));
    append_exact(free, structure_->shift * multiply(full_mass, free), group);
  }
  projection_.rigid_count = vectors_.cols() - held_count_;
  if (held_count_ == 0) return;
  Matrix motions = structure_->rigid_motions;
  Matrix images = structure_->shift * multiply(full_mass, motions);
  normalise(structure_->team, motions, images);
  add_significant(motions, negligible);
}

void Basis::add_responses(const Matrix& loads) {
  Matrix images = loads;
  Matrix responses = system_->solver().solve(loads);
  normalise(structure_->team, responses, images);
  add_significant(responses, negligible);
}

void Basis::append_exact(const Matrix& vectors, const Matrix& images, int group) {
  Matrix scaled = vectors;
  Matrix scaled_images = images;
  normalise(structure_->team, scaled, scaled_images);
  const Matrix combinations = orthonormal_combinations(inner(scaled, scaled_images), 1e-6);
  append_columns(vectors_, product(scaled, combinations));
  append_columns(exact_images_, product(scaled_images, combinations));
  groups_.resize(vectors_.cols(), group);
}

void Basis::add_significant(const Matrix& vectors, double threshold) {
  for (int group = 0; group < std::ssize(structure_->groups); ++group) {
    Matrix part = part_in(group, vectors);
    subtract_product(part, vectors_, components(part, image_of(part)));
    part = product(part, orthonormal_combinations(inner(part, image_of(part)), threshold));
    // That magnified the round-off along the basis, which a second pass removes.
    const Matrix images = image_of(part);
    const Matrix round_off = components(part, images);
    const Matrix products = inner(part, images) - inner_products(round_off, round_off);
    subtract_product(part, vectors_, round_off);
    append_columns(vectors_, product(part, orthonormal_combinations(products, 0.5)));
    groups_.resize(vectors_.cols(), group);
  }
}

void Basis::project_new_vectors() {
  const Index first = std::max(projected_count_, held_count_);
  const Index total = vectors_.cols();
  const Index count = total - first;
  const Index rigid_end = held_count_ + projection_.rigid_count;
  show_progress(fmt::format("basis of {} vectors", total));
  const Matrix added = vectors_.rightCols(count);
  const auto& outside_matrices = projection_.outside_matrices;
  const Index slots = std::ssize(outside_matrices);
  Matrix outside_loads(added.rows(), count * slots);
  Matrix inside(total, count * slots);
  Matrix images;  // of the added vectors under A
  for (int k = 0; k < std::ssize(structure_->matrices); ++k) {
    const Operator& matrix = structure_->matrices[k];
    Matrix& projected = projected_[k];
    projected.conservativeResizeLike(Matrix::Zero(total, total));
    if (!matrix.sparse) continue;
    Matrix loads = multiply(*matrix.sparse, added);
    if (k == Structure::stiffness) images = loads;
    if (k == Structure::full_mass) images += structure_->shift * loads;
    if (matrix.strains_only && first < rigid_end) loads.leftCols(rigid_end - first).setZero();
    Matrix along = inner(vectors_, loads);
    if (matrix.strains_only) along.middleRows(held_count_, projection_.rigid_count).setZero();
    projected.rightCols(count) = along;
    projected.bottomLeftCorner(count, first) = (matrix.skew ? -1.0 : 1.0) * along.topRows(first).transpose();
    const Matrix corner = along.bottomRows(count);
    projected.bottomRightCorner(count, count) = (corner + (matrix.skew ? -1.0 : 1.0) * corner.transpose()) / 2;
    const Index slot = std::ranges::find(outside_matrices, k) - outside_matrices.begin();
    for (Index j = 0; j < count && slot < slots; ++j) {
      outside_loads.col(j * slots + slot) = loads.col(j);
      inside.col(j * slots + slot) = along.col(j);
    }
  }
  Matrix responses = system_->solver().solve(std::exchange(outside_loads, {}));
  subtract_product(responses, vectors_, inside);
  update_outside(added, inner(std::exchange(images, {}), outside_), std::move(responses));
  projected_count_ = total;
  publish();
}

/// What lay outside loses its part `now_inside`, along the `added` vectors, and is joined by the `fresh` responses that
/// those bring.
void Basis::update_outside(const Matrix& added, const Matrix& now_inside, Matrix fresh) {
  Matrix& products = projection_.outside_products;

  subtract_product(outside_, added, now_inside);
  products -= inner_products(now_inside, now_inside);

  const Matrix images = image_of(fresh);
  const Matrix round_off = components(fresh, images);
  const Matrix across = inner(outside_, images);
  const Index before = outside_.cols();
  const Index count = fresh.cols();
  products.conservativeResize(before + count, before + count);
  products.topRightCorner(before, count) = across;
  products.bottomLeftCorner(count, before) = across.transpose();
  products.bottomRightCorner(count, count) = inner(fresh, images) - inner_products(round_off, round_off);
  subtract_product(fresh, vectors_, round_off);
  append_columns(outside_, fresh);
}

void Basis::publish() {
  Projection& p = projection_;
  const Index size = vectors_.cols() - held_count_;
  const Index added = size - p.size();
  p.groups.assign(groups_.begin() + held_count_, groups_.end());
  append_columns(p.stations, measure(structure_->team, structure_->stations, vectors_.rightCols(added)));
  p.loads = inner(vectors_, loads_).bottomRows(size);
  p.matrices.clear();
  for (size_t k = 0; k < projected_.size(); ++k) {
    Matrix& matrix = p.matrices.emplace_back(projected_[k].bottomRightCorner(size, size));
    for (const StationBlock& block : structure_->matrices[k].blocks) {
      const Matrix motions = p.stations.middleRows(6 * block.station, 6);
      matrix += inner_products(motions, product(to_matrix(block.matrix), motions));
    }
  }
  p.bearing_motions.clear();
  for (const BearingEnds& ends : structure_->bearing_ends) {
    Matrix& motions = p.bearing_motions.emplace_back(p.stations.middleRows(6 * ends.station, 6));
    if (ends.other_station) motions -= p.stations.middleRows(6 * *ends.other_station, 6);
  }
}

/// The vectors with all but one group's unknowns set to zero, without those of which nothing is left.
Matrix Basis::part_in(int group, const Matrix& vectors) const {
  Vector mask(vectors.rows());
  for (Index i = 0; i < mask.size(); ++i) mask[i] = structure_->group_of_unknown[i] == group ? 1 : 0;
  Vector sizes(vectors.cols());
  for (Index j = 0; j < vectors.cols(); ++j) sizes[j] = vectors.col(j).cwiseAbs().dot(mask);
  structure_->team.sum(std::span(sizes.data(), sizes.size()));
  Matrix part(vectors.rows(), (sizes.array() > 0).count());
  for (Index j = 0, kept = 0; j < vectors.cols(); ++j) {
    if (sizes[j] > 0) part.col(kept++) = vectors.col(j).cwiseProduct(mask);
  }
  return part;
}

/// How much of each basis vector is in each of these.
Matrix Basis::components(const Matrix& vectors, const Matrix& images) const {
  Matrix along = inner(vectors_, images);
  along.topRows(exact_images_.cols()) = inner(exact_images_, vectors);
  return along;
}

Matrix Basis::image_of(const Matrix& vectors) const { return multiply(system_->solver().matrix(), vectors); }

}  // namespace whorl
