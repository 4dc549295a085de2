#pragma once

#include <deque>

#include "linalg/dense.h"
#include "linalg/petsc/handle.h"
#include "linalg/sparse_matrix.h"

/// Whorl's vectors and matrices as PETSc's, without copying their values.
namespace whorl {

inline PetscMatrix view_columns(MPI_Comm mpi, const Matrix& columns) {
  PetscMatrix view;
  check(MatCreateDense(mpi, columns.rows(), PETSC_DECIDE, PETSC_DETERMINE, columns.cols(),
                       const_cast<double*>(columns.data()), view.out()));
  return view;
}

inline PetscVector view_column(MPI_Comm mpi, const Matrix& columns, Index column) {
  PetscVector view;
  int ranks = 1;
  MPI_Comm_size(mpi, &ranks);
  const double* values = columns.data() + column * columns.rows();
  check(ranks == 1 ? VecCreateSeqWithArray(mpi, 1, columns.rows(), values, view.out())
                   : VecCreateMPIWithArray(mpi, 1, columns.rows(), PETSC_DETERMINE, values, view.out()));
  return view;
}

/// The matrix must outlive it. Making and destroying it are collective.
class SparseView {
 public:
  explicit SparseView(const SparseMatrix& matrix) {
    const SparseRows& own = matrix.own();
    const PetscInt size = own.rows();
    PetscInt* starts = indices_of(own.starts);
    PetscInt* columns = indices_of(own.columns);
    auto* values = const_cast<double*>(own.values.data());
    MPI_Comm mpi = mpi_comm(matrix.comm());
    if (matrix.comm().size() == 1) {
      check(MatCreateSeqAIJWithArrays(mpi, size, size, starts, columns, values, view_.out()));
      return;
    }
    // PETSc wants the other ranks' columns by their global numbers, and renumbers them in place.
    const SparseRows& others = matrix.others();
    std::vector<PetscInt>& global = copies_.emplace_back();
    for (const int ghost : others.columns) global.push_back(matrix.ghosts().rows()[ghost]);
    check(MatCreateMPIAIJWithSplitArrays(mpi, size, size, PETSC_DETERMINE, PETSC_DETERMINE, starts, columns, values,
                                         indices_of(others.starts), global.data(),
                                         const_cast<double*>(others.values.data()), view_.out()));
  }

  operator Mat() const { return view_; }

 private:
  /// A PETSc with 64-bit indices needs a copy.
  template <class Integer>
  PetscInt* indices_of(const std::vector<Integer>& indices) {
    if constexpr (std::is_same_v<Integer, PetscInt>)
      return const_cast<PetscInt*>(indices.data());
    else
      return copies_.emplace_back(indices.begin(), indices.end()).data();
  }

  std::deque<std::vector<PetscInt>> copies_;
  PetscMatrix view_;
};

inline MPI_Comm mpi_comm_of(Mat matrix) { return PetscObjectComm(reinterpret_cast<PetscObject>(matrix)); }

}  // namespace whorl
