#pragma once

#include <functional>

#include "structure/structure.h"

namespace whorl {

/// The runs of degrees of freedom that no symmetric matrix couples, such as the harmonics of an axisymmetric body.
/// Other structures, and distributed ones, are a single block.
struct DofBlocks {
  explicit DofBlocks(const Structure& structure);
  [[nodiscard]] size_t count() const { return starts.size() - 1; }
  [[nodiscard]] Index rows(size_t block) const { return starts[block + 1] - starts[block]; }
  [[nodiscard]] size_t holding(Index dof) const { return std::ranges::upper_bound(starts, dof) - starts.begin() - 1; }

  const Communicator* comm;
  std::vector<Index> starts{0};  ///< and the end of the last
};

/// Vectors over the degrees of freedom. A basis vector is zero in all but one block, so each block stores only the
/// vectors that move it. Every call that returns a sum over degrees of freedom, or applies a matrix, is collective.
class BlockVectors {
 public:
  explicit BlockVectors(std::shared_ptr<const DofBlocks> blocks);
  BlockVectors(std::shared_ptr<const DofBlocks> blocks, Matrix vectors);

  [[nodiscard]] Index cols() const { return count_; }
  [[nodiscard]] Matrix dense() const;
  [[nodiscard]] BlockVectors part(Index first, Index count) const;
  [[nodiscard]] BlockVectors last(Index count) const { return part(count_ - count, count); }
  /// The vectors times a mask of ones and zeros, without those of which nothing is left.
  [[nodiscard]] BlockVectors masked(const Vector& mask) const;

  /// V' others, and only its diagonal
  [[nodiscard]] Matrix inner(const BlockVectors& others) const;
  [[nodiscard]] Vector paired_inner(const BlockVectors& others) const;
  /// V factors
  [[nodiscard]] BlockVectors combined(const Matrix& factors) const;
  [[nodiscard]] Vector combined(const Vector& factors) const;
  /// matrix V, for a symmetric matrix or a skew one that couples the blocks in pairs
  [[nodiscard]] BlockVectors multiplied_by(const SparseMatrix& matrix) const;

  /// Replaces the columns of each block by `map(block, columns)`.
  void transform(const std::function<Matrix(size_t, const Matrix&)>& map);
  void scale(const Vector& factors);
  /// V -= vectors factors
  void subtract(const BlockVectors& vectors, const Matrix& factors);
  void append(const BlockVectors& others) { insert(others, count_, 1); }
  /// Gives vector j of `others` the number first + j stride, which must be free.
  void insert(const BlockVectors& others, Index first, Index stride);

 private:
  struct Part {
    std::vector<Index> numbers;  ///< of the vectors that the columns belong to, in any order
    Matrix values;
  };
  /// The columns of `factors` that are not zero. A single block keeps all, so that the ranks agree.
  [[nodiscard]] std::vector<Index> columns_in_use(const Eigen::Ref<const Matrix>& factors) const;

  std::shared_ptr<const DofBlocks> blocks_;
  std::vector<Part> parts_;
  Index count_ = 0;
};

}  // namespace whorl
