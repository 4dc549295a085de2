#include "solvers/reduced/block_vectors.h"

#include <algorithm>

namespace whorl {

DofBlocks::DofBlocks(const Structure& structure) : comm(&structure.comm) {
  if (comm->size() > 1 || std::ranges::count(structure.groups, Eigensolver::apart, &DofGroup::eigensolver) == 0) {
    starts.push_back(structure.local_dofs());
    return;
  }
  std::vector<Index> ends(structure.groups.size());
  for (Index i = 0; i < structure.local_dofs(); ++i) {
    const DofGroup& group = structure.groups[structure.group_of_dof[i]];
    ends[structure.group_of_dof[i]] =
        group.eigensolver == Eigensolver::apart ? i + 1 : structure.first_dofs[group.body + 1];
  }
  for (Index i = 0, end = 0; i < structure.local_dofs(); ++i) {
    end = std::max(end, ends[structure.group_of_dof[i]]);
    if (end == i + 1) starts.push_back(end);
  }
}

BlockVectors::BlockVectors(std::shared_ptr<const DofBlocks> blocks) : blocks_(std::move(blocks)) {
  for (size_t k = 0; k < blocks_->count(); ++k) parts_.push_back({{}, Matrix(blocks_->rows(k), 0)});
}

BlockVectors::BlockVectors(std::shared_ptr<const DofBlocks> blocks, Matrix vectors) : BlockVectors(std::move(blocks)) {
  count_ = vectors.cols();
  if (parts_.size() == 1) {
    parts_[0].numbers = columns_in_use(vectors);
    parts_[0].values = std::move(vectors);
    return;
  }
  for (size_t k = 0; k < parts_.size(); ++k) {
    const auto rows = vectors.middleRows(blocks_->starts[k], blocks_->rows(k));
    parts_[k].numbers = columns_in_use(rows);
    parts_[k].values = rows(Eigen::indexing::all, parts_[k].numbers);
  }
}

std::vector<Index> BlockVectors::columns_in_use(const Eigen::Ref<const Matrix>& factors) const {
  std::vector<Index> columns;
  for (Index j = 0; j < factors.cols(); ++j) {
    if (parts_.size() == 1 || factors.col(j).cwiseAbs().sum() != 0) columns.push_back(j);
  }
  return columns;
}

Matrix BlockVectors::dense() const {
  Matrix all = Matrix::Zero(blocks_->starts.back(), count_);
  for (size_t k = 0; k < parts_.size(); ++k) {
    const auto& [numbers, values] = parts_[k];
    for (Index j = 0; j < values.cols(); ++j)
      all.col(numbers[j]).segment(blocks_->starts[k], values.rows()) = values.col(j);
  }
  return all;
}

BlockVectors BlockVectors::part(Index first, Index count) const {
  BlockVectors result(blocks_);
  result.count_ = count;
  for (size_t k = 0; k < parts_.size(); ++k) {
    std::vector<Index> kept;
    for (Index j = 0; j < parts_[k].values.cols(); ++j) {
      if (parts_[k].numbers[j] < first || parts_[k].numbers[j] >= first + count) continue;
      kept.push_back(j);
      result.parts_[k].numbers.push_back(parts_[k].numbers[j] - first);
    }
    result.parts_[k].values = parts_[k].values(Eigen::indexing::all, kept);
  }
  return result;
}

BlockVectors BlockVectors::masked(const Vector& mask) const {
  Matrix sizes = Matrix::Zero(count_, std::ssize(parts_));
  for (size_t k = 0; k < parts_.size(); ++k) {
    const auto own = mask.segment(blocks_->starts[k], blocks_->rows(k));
    if (own.isZero(0)) continue;
    for (Index j = 0; j < parts_[k].values.cols(); ++j)
      sizes(parts_[k].numbers[j], k) = parts_[k].values.col(j).cwiseAbs().dot(own);
  }
  blocks_->comm->sum(std::span(sizes.data(), sizes.size()));
  BlockVectors result(blocks_);
  std::vector<Index> new_numbers(count_);
  for (Index j = 0; j < count_; ++j) new_numbers[j] = sizes.row(j).sum() > 0 ? result.count_++ : -1;
  for (size_t k = 0; k < parts_.size(); ++k) {
    auto& [numbers, values] = result.parts_[k];
    values.resize(blocks_->rows(k), (sizes.col(k).array() > 0).count());
    for (Index j = 0; j < parts_[k].values.cols(); ++j) {
      if (!(sizes(parts_[k].numbers[j], k) > 0)) continue;
      values.col(numbers.size()) =
          parts_[k].values.col(j).cwiseProduct(mask.segment(blocks_->starts[k], values.rows()));
      numbers.push_back(new_numbers[parts_[k].numbers[j]]);
    }
  }
  return result;
}

Matrix BlockVectors::inner(const BlockVectors& others) const {
  Matrix result = Matrix::Zero(count_, others.count_);
  for (size_t k = 0; k < parts_.size(); ++k)
    result(parts_[k].numbers, others.parts_[k].numbers) += inner_products(parts_[k].values, others.parts_[k].values);
  blocks_->comm->sum(std::span(result.data(), result.size()));
  return result;
}

Vector BlockVectors::paired_inner(const BlockVectors& others) const {
  Vector result = Vector::Zero(count_);
  for (size_t k = 0; k < parts_.size(); ++k) {
    const auto& [numbers, values] = others.parts_[k];
    for (Index j = 0; j < parts_[k].values.cols(); ++j) {
      const Index partner = std::ranges::find(numbers, parts_[k].numbers[j]) - numbers.begin();
      if (partner < values.cols()) result[numbers[partner]] += parts_[k].values.col(j).dot(values.col(partner));
    }
  }
  blocks_->comm->sum(std::span(result.data(), result.size()));
  return result;
}

BlockVectors BlockVectors::combined(const Matrix& factors) const {
  BlockVectors result(blocks_);
  result.count_ = factors.cols();
  for (size_t k = 0; k < parts_.size(); ++k) {
    const Matrix own = factors(parts_[k].numbers, Eigen::indexing::all);
    result.parts_[k].numbers = columns_in_use(own);
    result.parts_[k].values = product(parts_[k].values, own(Eigen::indexing::all, result.parts_[k].numbers));
  }
  return result;
}

Vector BlockVectors::combined(const Vector& factors) const {
  Vector result(blocks_->starts.back());
  for (size_t k = 0; k < parts_.size(); ++k)
    result.segment(blocks_->starts[k], blocks_->rows(k)) = times(parts_[k].values, Vector(factors(parts_[k].numbers)));
  return result;
}

BlockVectors BlockVectors::multiplied_by(const SparseMatrix& matrix) const {
  BlockVectors result(blocks_);
  result.count_ = count_;
  if (parts_.size() == 1) {
    result.parts_[0] = {parts_[0].numbers, multiply(matrix, parts_[0].values)};
    return result;
  }
  const std::vector<Index>& starts = blocks_->starts;
  for (size_t k = 0; k < parts_.size(); ++k) {
    const std::optional<Index> column = first_column_in_rows(matrix, starts[k], blocks_->rows(k));
    if (!column) continue;
    const size_t source = blocks_->holding(*column);
    result.parts_[k] = {parts_[source].numbers,
                        multiply_block(matrix, starts[k], blocks_->rows(k), starts[source], parts_[source].values)};
  }
  return result;
}

void BlockVectors::transform(const std::function<Matrix(size_t, const Matrix&)>& map) {
  for (size_t k = 0; k < parts_.size(); ++k) parts_[k].values = map(k, parts_[k].values);
}

void BlockVectors::scale(const Vector& factors) {
  for (auto& [numbers, values] : parts_) {
    for (Index j = 0; j < values.cols(); ++j) values.col(j) *= factors[numbers[j]];
  }
}

void BlockVectors::subtract(const BlockVectors& vectors, const Matrix& factors) {
  for (size_t k = 0; k < parts_.size(); ++k) {
    auto& [numbers, values] = parts_[k];
    const Matrix own = factors(vectors.parts_[k].numbers, Eigen::indexing::all);
    for (const Index number : columns_in_use(own)) {
      if (std::ranges::find(numbers, number) == numbers.end()) numbers.push_back(number);
    }
    if (std::ssize(numbers) > values.cols()) values.conservativeResizeLike(Matrix::Zero(values.rows(), numbers.size()));
    subtract_product(values, vectors.parts_[k].values, own(Eigen::indexing::all, numbers));
  }
}

void BlockVectors::insert(const BlockVectors& others, Index first, Index stride) {
  for (size_t k = 0; k < parts_.size(); ++k) {
    for (const Index number : others.parts_[k].numbers) parts_[k].numbers.push_back(first + number * stride);
    append_columns(parts_[k].values, others.parts_[k].values);
  }
  if (others.count_ > 0) count_ = std::max(count_, first + (others.count_ - 1) * stride + 1);
}

}  // namespace whorl
