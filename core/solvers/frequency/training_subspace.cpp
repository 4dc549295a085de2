// Proper orthogonal decomposition of the shapes, in each group of coordinates. All rigid motions are kept.
#include "solvers/frequency/training_subspace.h"

#include <algorithm>

namespace whorl {

namespace {

/// The size of each bearing's stiffness in each motion, with its cross-coupling.
Vector stiffness_sizes(const OperatingPoint& point) {
  Vector sizes(6 * point.responses.size());
  for (Index k = 0; k < sizes.size(); ++k)
    sizes[k] = Vector::Map(&point.responses[k / 6].stiffness[6 * (k % 6)], 6).norm();
  return sizes;
}

}  // namespace

TrainingSubspace::TrainingSubspace(const ReducedModel& reduced, const std::vector<const OperatingPoint*>& points,
                                   const Matrix& shapes, double reach)
    : reduced_(&reduced),
      directions_(Matrix::Identity(reduced.size(), reduced.rigid_count)),
      groups_(reduced.groups.begin(), reduced.groups.begin() + reduced.rigid_count),
      reach_(reach),
      least_stiffnesses_(stiffness_sizes(*points.front())) {
  for (const OperatingPoint* point : points) least_stiffnesses_ = least_stiffnesses_.cwiseMin(stiffness_sizes(*point));
  constexpr double least_singular_value = 5e-3;
  for (int group = 0; group < std::ssize(reduced.structure().groups); ++group) {
    std::vector<Index> elastic;
    for (Index i = reduced.rigid_count; i < reduced.size(); ++i) {
      if (reduced.groups[i] == group) elastic.push_back(i);
    }
    const SingularValues svd = singular_values(shapes(elastic, Eigen::indexing::all));
    // A group that no mode moves may yet hold an unstable root, and is searched whole.
    const Index count = (svd.values.array() > least_singular_value).count();
    Matrix kept = Matrix::Zero(reduced.size(), count > 0 ? count : std::ssize(elastic));
    kept(elastic, Eigen::indexing::all) =
        count > 0 ? Matrix(svd.left.leftCols(count)) : Matrix::Identity(kept.cols(), kept.cols());
    append_columns(directions_, kept);
    groups_.resize(directions_.cols(), group);
  }
}

bool TrainingSubspace::suits(const OperatingPoint& point) const {
  return (stiffness_sizes(point).array() >= 0.7 * least_stiffnesses_.array()).all();
}

Matrix TrainingSubspace::within(const Block& block) const {
  constexpr size_t small_block = 12;
  if (block.coordinates.size() <= small_block) return {};
  std::vector<Index> columns;
  for (Index j = 0; j < std::ssize(groups_); ++j) {
    if (std::ranges::any_of(block.coordinates, [&](Index i) { return reduced_->groups[i] == groups_[j]; }))
      columns.push_back(j);
  }
  Matrix whole = Matrix::Zero(reduced_->size(), directions_.cols());
  whole.topRows(directions_.rows()) = directions_;
  return whole(block.coordinates, columns);
}

}  // namespace whorl
