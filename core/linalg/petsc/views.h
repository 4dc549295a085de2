#pragma once

#include "linalg/dense.h"
#include "linalg/petsc.h"

/// Wraps vectors that Eigen stores as a dense PETSc matrix, without copying them.
namespace whorl {

inline SparseMatrix view_columns(MPI_Comm mpi, const Matrix& columns) {
  SparseMatrix view;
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

inline MPI_Comm mpi_comm_of(Mat matrix) { return PetscObjectComm(reinterpret_cast<PetscObject>(matrix)); }

}  // namespace whorl
