#include "linalg/sparse_matrix.h"

#include <cmath>

namespace whorl {

SparseMatrix::SparseMatrix(const Communicator& comm, SparseRows rows)
    : comm_(comm),
      own_(std::move(rows)),
      first_row_(static_cast<int>(comm.exclusive_scan(own_.rows()))),
      total_rows_(static_cast<int>(std::lround(comm.sum(own_.rows())))),
      triples_(own_.rows(), 0) {
  if (comm.size() > 1) split_off_ghosts();
  others_.fill_to(own_.rows());
  std::vector<int> global = others_.columns;
  std::ranges::sort(global);
  global.erase(std::unique(global.begin(), global.end()), global.end());
  for (int& column : others_.columns)
    column = static_cast<int>(std::ranges::lower_bound(global, column) - global.begin());
  ghosts_.emplace(comm, own_.rows(), std::move(global));

  const auto columns_of = [&](int row) {
    return std::span(own_.columns.data() + own_.starts[row], own_.columns.data() + own_.starts[row + 1]);
  };
  for (int row = 0; row + 2 < own_.rows(); ++row) {
    if (!std::ranges::equal(columns_of(row), columns_of(row + 1)) ||
        !std::ranges::equal(columns_of(row), columns_of(row + 2)))
      continue;
    triples_[row] = 1;
    row += 2;
  }
}

/// In place, since the matrices of a solid fill much of the memory.
void SparseMatrix::split_off_ghosts() {
  int kept = 0;
  for (int row = 0, k = 0; row < rows(); ++row) {
    for (; k < own_.starts[row + 1]; ++k) {
      const int column = own_.columns[k] - first_row_;
      if (column >= 0 && column < rows()) {
        own_.columns[kept] = column;
        own_.values[kept++] = own_.values[k];
      } else {
        others_.columns.push_back(own_.columns[k]);
        others_.values.push_back(own_.values[k]);
      }
    }
    own_.starts[row + 1] = kept;
    others_.starts.push_back(static_cast<int>(others_.columns.size()));
  }
  own_.columns.resize(kept);
  own_.values.resize(kept);
}

}  // namespace whorl
