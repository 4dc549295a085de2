#include "linalg/grouped_matrix.h"

#include <map>
#include <set>

#include "linalg/simd.h"

namespace whorl {

GroupedMatrix::GroupedMatrix(const Matrix& matrix, const std::vector<int>& groups) : rows_(matrix.rows()) {
  std::map<std::set<int>, Band> bands;
  for (Index i = 0; i < matrix.rows(); ++i) {
    std::set<int> reached;
    for (Index j = 0, last = -1; j < matrix.cols(); ++j) {
      if (matrix(i, j) != 0 && groups[j] != last) last = *reached.insert(groups[j]).first;
    }
    if (!reached.empty()) bands[reached].rows.push_back(i);
  }
  for (auto& [reached, band] : bands) {
    const Matrix rows = matrix(band.rows, Eigen::indexing::all);
    for (Index j = 0; j < rows.cols(); ++j) {
      if (!rows.col(j).isZero(0)) band.columns.push_back(j);
    }
    band.entries = rows(Eigen::indexing::all, band.columns);
    // Pad the rows to whole SIMD packs, so that fewer packs straddle two cache lines.
    band.entries.conservativeResizeLike(
        Matrix::Zero((rows.rows() + pack_size - 1) / pack_size * pack_size, band.entries.cols()));
    band.part.resize(band.entries.cols());
    bands_.push_back(std::move(band));
  }
}

void GroupedMatrix::add_times(double factor, const Vector& x, Vector& y) const {
  if (factor == 0) return;
  for (const Band& band : bands_) {
    for (Index j = 0; j < band.part.size(); ++j) band.part[j] = x[band.columns[j]];
    if (band.part.isZero(0)) continue;  // in most runs the axial and torsional coordinates are zero
    set_product(band.result, band.entries, band.part);
    for (Index i = 0; i < std::ssize(band.rows); ++i) y[band.rows[i]] += factor * band.result[i];
  }
}

Vector GroupedMatrix::times(const Vector& x) const {
  Vector y = Vector::Zero(rows_);
  add_times(1, x, y);
  return y;
}

}  // namespace whorl
