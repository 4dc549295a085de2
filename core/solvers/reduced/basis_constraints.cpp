// The first vectors of a basis, which make supports, free rigid motions and very stiff bearings exact.

#include <algorithm>
#include <numeric>

#include "solvers/reduced/reduced_basis.h"
#include "solvers/reduced/shifted_solver.h"

namespace whorl {
namespace {

/// A bearing's stiffness over that of the shifted structure at its station. A bearing below this ratio, added to other
/// terms, costs them at most 1e-10 of the shift in round-off.
constexpr double stiff_ratio = 1e6;

/// A stiff motion whose response is this near to those before it is already held by them, as a third pin on a rigid
/// body is.
constexpr double redundant = 1e-6;

}  // namespace

/// The shifted structure's compliance b' A^-1 b is mostly that of its rigid motions r, the sum of (b' r)^2 / (r' A r).
void ReducedBasis::find_stiff_rows() {
  const BlockVectors motions = in_blocks(structure_->rigid_motions);
  const Vector energies = motions.paired_inner(image_of_rigid(motions));
  const Matrix moved = measure(structure_->comm, structure_->stations, structure_->rigid_motions);
  for (size_t bearing = 0; bearing < structure_->bearing_ends.size(); ++bearing) {
    const BearingEnds& ends = structure_->bearing_ends[bearing];
    for (int motion = 0; motion < 6; ++motion) {
      Vector along = moved.row(6 * ends.station + motion);
      if (ends.other_station) along -= moved.row(6 * *ends.other_station + motion);
      const double stiffness = system_->nominal_stiffnesses()[bearing][motion];
      if (stiffness * along.cwiseAbs2().cwiseQuotient(energies).sum() < stiff_ratio) continue;
      Vector load = structure_->unit_loads({6 * ends.station + motion});
      if (ends.other_station) load -= structure_->unit_loads({6 * *ends.other_station + motion});
      stiff_rows_.push_back({bearing, motion, stiffness, std::move(load)});
    }
  }
  std::ranges::stable_sort(stiff_rows_, std::greater(), &StiffRow::stiffness);

  group_leaders_.resize(structure_->groups.size());
  std::iota(group_leaders_.begin(), group_leaders_.end(), 0);
  for (StiffRow& row : stiff_rows_) {
    std::vector<double> sizes(group_leaders_.size());
    for (Index i = 0; i < row.load.size(); ++i) sizes[structure_->group_of_dof[i]] += std::abs(row.load[i]);
    structure_->comm.sum(sizes);
    std::vector<int> joined;
    for (size_t group = 0; group < sizes.size(); ++group) {
      if (sizes[group] > 0) joined.push_back(group_leaders_[group]);
    }
    // A solid's group leads, since its shapes are of every kind.
    row.group = std::ranges::max(joined, {}, [&](int group) { return structure_->groups[group].family; });
    for (const int group : joined) std::ranges::replace(group_leaders_, group, row.group);
  }
  for (StiffRow& row : stiff_rows_) row.group = group_leaders_[row.group];
}

void ReducedBasis::hold_supports() {
  const std::vector<Support>& supports = system_->model().supports;
  for (size_t s = 0; s < supports.size(); ++s) {
    for (int i = 0; i < 6; ++i) {
      if (supports[s].fixed[i]) support_rows_.push_back(6 * structure_->support_stations[s] + i);
    }
  }
  const BlockVectors all = in_blocks(structure_->unit_loads(support_rows_));
  for (int group = 0; group < std::ssize(structure_->groups); ++group) {
    const BlockVectors loads = part_in(group, all);
    append_exact(responses_to(loads), loads, group);
  }
  held_count_ = vectors_.cols();
}

void ReducedBasis::add_rigid_motions() {
  BlockVectors holds = in_blocks(structure_->unit_loads(support_rows_));
  for (const StiffRow& row : stiff_rows_) holds.append(in_blocks(row.load));
  BlockVectors motions = in_blocks(structure_->rigid_motions);
  for (int group = 0; group < std::ssize(structure_->groups); ++group) {
    const BlockVectors own = part_in(group, motions);
    const BlockVectors free = own.combined(null_space(holds.inner(own), 1e-10));
    append_exact(free, image_of_rigid(free), group);
  }
  reduced_.rigid_count = vectors_.cols() - held_count_;
  add_stiff_responses();
  if (holds.cols() == 0) return;
  BlockVectors images = image_of_rigid(motions);
  normalise(motions, images);
  add_significant(motions, 1e-7);
}

/// A vector that is orthogonal in energy to the response A^-1 b does not move b. So Gram-Schmidt on the responses, from
/// the stiffest down, leaves each stiff motion to its own coordinate and to those of stiffer ones.
void ReducedBasis::add_stiff_responses() {
  BlockVectors loads(blocks_);
  for (const StiffRow& row : stiff_rows_) loads.append(in_blocks(row.load));
  BlockVectors responses = responses_to(loads);
  normalise(responses, loads);
  std::vector<double> scales(reduced_.rigid_count, 1);
  for (Index k = 0; k < loads.cols(); ++k) {
    StiffRow& row = stiff_rows_[k];
    const Matrix only_this = Vector::Unit(loads.cols(), k);
    BlockVectors vector = responses.combined(only_this);
    BlockVectors image = loads.combined(only_this);
    for (int pass = 0; pass < 2; ++pass) {
      const Matrix along = exact_images_.inner(vector);
      vector.subtract(vectors_, along);
      image.subtract(exact_images_, along);
    }
    if (vector.inner(image)(0) > redundant * redundant) {
      reduced_.stiff_motions.push_back({row.bearing, row.motion, vectors_.cols() - held_count_});
      append_exact(vector, image, row.group);
      scales.push_back(1 / std::sqrt(1 + row.stiffness * std::pow(in_blocks(row.load).inner(vectors_.last(1))(0), 2)));
    }
    row.end = vectors_.cols();
  }
  reduced_.scales = Vector::Map(scales.data(), std::ssize(scales));
}

}  // namespace whorl
