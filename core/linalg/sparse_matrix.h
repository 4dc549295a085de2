#pragma once

#include "linalg/row_exchange.h"
#include "linalg/sparse_rows.h"

namespace whorl {

/// A square matrix whose rows are distributed over a communicator. It is laid out as PETSc's are, so that PETSc can use
/// it in place: each rank keeps apart the columns of its own rows and those of the other ranks, which are its ghosts.
class SparseMatrix {
 public:
  /// Collective: from each rank's rows, which have global column indices.
  SparseMatrix(const Communicator& comm, SparseRows rows);

  [[nodiscard]] const Communicator& comm() const { return comm_; }
  /// On this rank.
  [[nodiscard]] int rows() const { return own_.rows(); }
  [[nodiscard]] size_t entry_count() const { return own_.values.size() + others_.values.size(); }
  [[nodiscard]] int first_row() const { return first_row_; }
  [[nodiscard]] int total_rows() const { return total_rows_; }

  /// Its columns count from `first_row`.
  [[nodiscard]] const SparseRows& own() const { return own_; }
  /// Its columns count the ghosts, whose global numbers rise.
  [[nodiscard]] const SparseRows& others() const { return others_; }
  [[nodiscard]] const RowExchange& ghosts() const { return *ghosts_; }
  /// For each row of `own`: whether the next two have the same columns, as the three rows of a solid's node do.
  [[nodiscard]] const std::vector<char>& triples() const { return triples_; }

  /// Calls `visit(global column, value)` for one of this rank's rows, by rising column.
  template <class Visit>
  void for_each_in_row(int row, Visit visit) const {
    const std::vector<int>& global = ghosts_->rows();
    int other = others_.starts[row];
    const int end = others_.starts[row + 1];
    for (; other < end && global[others_.columns[other]] < first_row_; ++other)
      visit(global[others_.columns[other]], others_.values[other]);
    for (int k = own_.starts[row]; k < own_.starts[row + 1]; ++k) visit(first_row_ + own_.columns[k], own_.values[k]);
    for (; other < end; ++other) visit(global[others_.columns[other]], others_.values[other]);
  }

 private:
  void split_off_ghosts();

  Communicator comm_;
  SparseRows own_;
  int first_row_;
  int total_rows_;
  SparseRows others_;
  std::optional<RowExchange> ghosts_;
  std::vector<char> triples_;
};

}  // namespace whorl
