// Component mode synthesis with residual-driven enrichment. The basis V is orthonormal in A = K + shift M, by classical
// Gram-Schmidt applied twice. An "image" is A times a vector, so that a' image(b) is their energy product.
#include "solvers/reduced/reduced_basis.h"

#include <fmt/core.h>

#include <algorithm>
#include <random>

#include "solvers/reduced/free_modes.h"
#include "support/progress.h"

namespace whorl {
namespace {

constexpr double negligible = 1e-7;  // of a vector's energy norm; its square is near the round-off of a Gram matrix
constexpr Index max_residual_loads = 120;  // in one round of enrichment, which bounds its dense eigenproblem
constexpr size_t most_first_bases = 3;

/// The rows of `stations` on which bearings and disks act.
std::vector<int> active_rows(const Structure& structure) {
  std::vector<int> rows;
  for (const BearingEnds& ends : structure.bearing_ends) {
    for (int i = 0; i < 6; ++i) {
      rows.push_back(6 * ends.station + i);
      if (ends.other_station) rows.push_back(6 * *ends.other_station + i);
    }
  }
  for (const Term& term : structure.terms) {
    for (const StationBlock& block : structure.matrices[term.matrix].blocks) {
      for (int k = 0; k < 36; ++k) {
        const int row = 6 * block.station + k / 6;
        if (block.matrix[k] != 0 && std::ranges::find(rows, row) == rows.end()) rows.push_back(row);
      }
    }
  }
  return rows;
}

}  // namespace

ReducedBasis::ReducedBasis(System& system, const SolveSettings& settings, const Matrix& loads)
    : system_(&system),
      structure_(&system.structure()),
      blocks_(system.solver().blocks()),
      loads_(structure_->steady_loads),
      vectors_(blocks_),
      exact_images_(vectors_),
      outside_(vectors_) {
  if (loads.cols() > 0) append_columns(loads_, loads);
  find_stiff_rows();
  // A basis starts from the structure and the loads alone, unless stiff bearings or axial forces shape it.
  const bool is_reusable = !system.is_shown && stiff_rows_.empty() && structure_->prestress_patterns.cols() == 0;
  std::deque<std::shared_ptr<const ReducedBasis>>& known = system.first_bases;
  const auto same = std::ranges::find_if(known, [&](const auto& other) {
    return is_reusable && other->loads_.cols() == loads_.cols() &&
           structure_->comm.largest(other->loads_ == loads_ ? 0 : 1) == 0;
  });
  if (same != known.end()) {
    *this = **same;
  } else {
    start_afresh();
    if (is_reusable) known.push_back(std::make_shared<const ReducedBasis>(*this));
    if (known.size() > most_first_bases) known.pop_front();
  }
  reduced_.tolerance = settings.tolerance;
  reduced_.warm = settings.warm;
}

void ReducedBasis::start_afresh() {
  reduced_.system = system_;
  list_outside_matrices();
  hold_supports();
  add_rigid_motions();
  Matrix driven = structure_->unit_loads(active_rows(*structure_));
  append_columns(driven, loads_);
  add_responses(in_blocks(std::move(driven)));
  add_buckling_shapes(0);
  project_new_vectors();
}

Vector ReducedBasis::expand(const Vector& coordinates) const {
  Vector all = Vector::Zero(vectors_.cols());
  all.segment(held_count_, coordinates.size()) = coordinates.cwiseProduct(reduced_.scales.head(coordinates.size()));
  return vectors_.combined(all);
}

Matrix ReducedBasis::coordinates_of(const Matrix& vectors) const {
  const BlockVectors stored = in_blocks(vectors);
  return reduced_.scales.cwiseInverse().asDiagonal() * components(stored, image_of(stored)).bottomRows(reduced_.size());
}

void ReducedBasis::raise_cutoff(double frequency) {
  if (frequency <= reduced_.cutoff) return;
  Matrix modes = system_->free_modes().between(reduced_.cutoff, frequency);
  reduced_.cutoff = frequency;
  if (structure_->has_mixed_groups()) {
    // Spin lowers a wave with n nodal diameters by up to n times the speed. The next beyond the cut-off has one more.
    const BlockVectors shapes = in_blocks(modes);
    const auto squares = [&](int matrix) {
      return shapes.paired_inner(shapes.multiplied_by(*structure_->matrices[matrix].sparse));
    };
    for (const double square :
         Vector(squares(structure_->nodal_diameter_matrix).cwiseQuotient(squares(Structure::full_mass)))) {
      reduced_.spin_reach = std::max(reduced_.spin_reach, std::round(std::sqrt(std::abs(square))) + 1);
    }
  }
  add(std::move(modes));
}

void ReducedBasis::add(Matrix shapes) {
  BlockVectors vectors = in_blocks(std::move(shapes));
  BlockVectors images = image_of(vectors);
  normalise(vectors, images);
  add_significant(vectors, negligible);
  project_new_vectors();
}

/// Missing matrices come first and missing modes next, since both change the residuals. Of the residual loads, only the
/// principal directions above a quarter of the tolerance are added, which leaves a margin for the speeds in between.
bool ReducedBasis::enrich(const EnrichmentRequest& enrichment) {
  if (add_prestress(enrichment.axial_forces)) return true;
  if (enrichment.cutoff > reduced_.cutoff) {
    // A basis that lacks modes overrates the frequencies, and so the cut-off that they need: rise in steps.
    raise_cutoff(std::min(1.02 * enrichment.cutoff, reduced_.cutoff > 0 ? 2 * reduced_.cutoff : enrichment.cutoff));
    return true;
  }
  const Index count = std::ssize(enrichment.residual_loads);
  Matrix residual_loads(outside_.cols(), 0);
  for (Index i = 0; i < count; i += 1 + count / max_residual_loads)
    append_columns(residual_loads, parts_of(padded(enrichment.residual_loads[i], outside_.cols())));
  const double threshold = reduced_.tolerance / 4;
  const auto [squares, directions] =
      symmetric_eigen(inner_products(residual_loads, product(reduced_.outside_products, residual_loads)));
  const Index before = vectors_.cols();
  add_significant(outside_.combined(
                      product(residual_loads, directions.rightCols((squares.array() > threshold * threshold).count()))),
                  threshold);
  project_new_vectors();
  return vectors_.cols() > before;
}

/// A new matrix has a new part outside the basis for every vector, so all are projected anew.
bool ReducedBasis::add_prestress(const std::vector<std::vector<double>>& axial_forces) {
  const auto known = static_cast<int>(structure_->prestress_patterns.cols());
  bool added = false;
  for (const std::vector<double>& forces : axial_forces)
    added = system_->add_prestress(forces, reduced_.tolerance) || added;
  if (!added) return false;
  list_outside_matrices();
  add_buckling_shapes(known);
  project_new_vectors();
  return true;
}

/// Buckling shapes are the dominant eigenvectors of A^-1 Kg. A basis may lack them all, as that of a massless shaft or
/// of a static analysis does, and no residual would show it. A short block Krylov sequence outside the basis finds
/// them, and joins the basis if the axial forces are anywhere near buckling.
void ReducedBasis::add_buckling_shapes(int first_pattern) {
  constexpr int block_size = 4;
  constexpr int steps = 4;
  constexpr double least_share = 0.01;  // of the buckling load; the margin is for forces that grow with speed or heat
  for (const Term& term : structure_->terms) {
    const SharedSparse& geometric = structure_->matrices[term.matrix].sparse;
    if (term.prestress < first_pattern || !geometric) continue;
    std::mt19937 random(structure_->comm.rank());
    const BlockVectors start = in_blocks(Matrix::NullaryExpr(structure_->local_dofs(), block_size, [&] {
      return static_cast<double>(random()) / std::mt19937::max() - 0.5;
    }));
    BlockVectors block = responses_to(start.multiplied_by(*structure_->matrices[Structure::full_mass].sparse));
    BlockVectors space(blocks_);
    for (int step = 0; step < steps && block.cols() > 0; ++step) {
      block = responses_to(block.multiplied_by(*geometric));
      BlockVectors images = image_of(block);
      normalise(block, images);
      block.subtract(vectors_, components(block, images));
      block.subtract(space, space.inner(images));
      block = block.combined(orthonormal_combinations(block.inner(image_of(block)), 1e-5));
      space.append(block);
    }
    const double share = structure_->largest_prestress * space.inner(space.multiplied_by(*geometric)).norm();
    if (share > least_share) add_significant(space, 1e-3);
  }
}

void ReducedBasis::add_responses(BlockVectors loads) {
  BlockVectors responses = responses_to(loads);
  normalise(responses, loads);
  add_significant(responses, negligible);
}

void ReducedBasis::append_exact(BlockVectors vectors, BlockVectors images, int group) {
  normalise(vectors, images);
  const Matrix combinations = orthonormal_combinations(vectors.inner(images), 1e-6);
  vectors_.append(vectors.combined(combinations));
  exact_images_.append(images.combined(combinations));
  groups_.resize(vectors_.cols(), group);
}

void ReducedBasis::add_significant(const BlockVectors& vectors, double threshold) {
  for (int group = 0; group < std::ssize(structure_->groups); ++group) {
    BlockVectors part = part_in(group, vectors);
    part.subtract(vectors_, components(part, image_of(part)));
    part = part.combined(orthonormal_combinations(part.inner(image_of(part)), threshold));
    // That magnified the round-off along the basis, which a second pass removes.
    const BlockVectors images = image_of(part);
    const Matrix round_off = components(part, images);
    const Matrix products = part.inner(images) - inner_products(round_off, round_off);
    part.subtract(vectors_, round_off);
    vectors_.append(part.combined(orthonormal_combinations(products, 0.5)));
    groups_.resize(vectors_.cols(), group);
  }
}

/// The vectors with all but one group's degrees of freedom set to zero, without those of which nothing is left.
BlockVectors ReducedBasis::part_in(int group, const BlockVectors& vectors) const {
  Vector mask(structure_->local_dofs());
  for (Index i = 0; i < mask.size(); ++i) mask[i] = group_leaders_[structure_->group_of_dof[i]] == group ? 1 : 0;
  return vectors.masked(mask);
}

/// How much of each basis vector is in each of these.
Matrix ReducedBasis::components(const BlockVectors& vectors, const BlockVectors& images) const {
  Matrix along = vectors_.inner(images);
  along.topRows(exact_images_.cols()) = exact_images_.inner(vectors);
  return along;
}

void ReducedBasis::normalise(BlockVectors& vectors, BlockVectors& images) {
  const Vector scales =
      vectors.paired_inner(images).unaryExpr([](double energy) { return energy > 0 ? 1 / std::sqrt(energy) : 0.0; });
  vectors.scale(scales);
  images.scale(scales);
}

BlockVectors ReducedBasis::image_of(const BlockVectors& vectors) const {
  return vectors.multiplied_by(system_->solver().matrix());
}

BlockVectors ReducedBasis::image_of_rigid(const BlockVectors& motions) const {
  BlockVectors images = motions.multiplied_by(*structure_->matrices[Structure::full_mass].sparse);
  images.scale(Vector::Constant(motions.cols(), structure_->shift));
  return images;
}

BlockVectors ReducedBasis::responses_to(BlockVectors loads) const {
  loads.transform([&](size_t block, const Matrix& columns) { return system_->solver().solve_block(block, columns); });
  return loads;
}

}  // namespace whorl
