#include "support/grouped_matrix.h"

#include <map>

namespace whorl {

GroupedMatrix::GroupedMatrix(const Matrix& matrix, const std::vector<int>& groups) {
  std::map<int, Band> bands;
  for (Index i = 0; i < matrix.rows(); ++i) bands[groups[i]].rows.push_back(i);
  for (auto& [group, band] : bands) {
    const Matrix rows = matrix(band.rows, Eigen::all);
    for (Index j = 0; j < rows.cols(); ++j) {
      if (!rows.col(j).isZero(0)) band.columns.push_back(j);
    }
    band.entries = rows(Eigen::all, band.columns);
    band.part.resize(band.entries.cols());
    if (!band.columns.empty()) bands_.push_back(std::move(band));
  }
}

void GroupedMatrix::add_times(double factor, const Vector& x, Vector& y) const {
  if (factor == 0) return;
  for (const Band& band : bands_) {
    for (Index j = 0; j < band.part.size(); ++j) band.part[j] = x[band.columns[j]];
    if (band.part.isZero(0)) continue;  // as are the axial and torsional ones in most runs
    const Vector result = times(band.entries, band.part);
    for (Index i = 0; i < result.size(); ++i) y[band.rows[i]] += factor * result[i];
  }
}

}  // namespace whorl
