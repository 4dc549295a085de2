#pragma once

#include <vector>

#include "linalg/dense.h"
#include "support/communicator.h"

namespace whorl {

/// Vectors stored row by row, so that a row can be sent or multiplied as a whole.
using Panel = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// Moves some rows of distributed vectors between the ranks that own them and one that uses them. Each rank owns a run
/// of rows, in the order of the ranks. Every call but `rows` is collective.
class RowExchange {
 public:
  /// This rank owns `owned` rows, and uses those with these global numbers.
  RowExchange(const Communicator& comm, int owned, std::vector<int> rows);

  [[nodiscard]] const std::vector<int>& rows() const { return rows_; }
  /// Returns the rows that this rank uses, given those that it owns.
  [[nodiscard]] Panel fetch(const Panel& owned) const;
  /// The reverse, where each row has exactly one user.
  [[nodiscard]] Matrix send_home(const Matrix& used) const;

 private:
  /// The rows on one side of the exchange, sorted by the rank on the other side.
  struct Side {
    std::vector<int> places;  ///< among this rank's used or owned rows
    std::vector<int> counts;  ///< for each rank
    std::vector<int> offsets;
  };

  void move(const Side& from, const double* sent, const Side& to, double* received, Index width) const;

  Communicator comm_;
  int owned_;
  std::vector<int> rows_;
  Side user_;
  Side owner_;
};

}  // namespace whorl
