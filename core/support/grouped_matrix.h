#pragma once

#include <vector>

#include "support/dense.h"

namespace whorl {

/// A square matrix that is multiplied many times, without its blocks of zeros between groups of coordinates.
class GroupedMatrix {
 public:
  GroupedMatrix() = default;
  /// An empty matrix stands for zero.
  GroupedMatrix(const Matrix& matrix, const std::vector<int>& groups);

  /// y += factor * this * x
  void add_times(double factor, const Vector& x, Vector& y) const;

 private:
  /// The rows of one group, and the columns in which they have entries.
  struct Band {
    std::vector<Index> rows;
    std::vector<Index> columns;
    Matrix entries;
    mutable Vector part;
  };
  std::vector<Band> bands_;
};

}  // namespace whorl
