#pragma once

#include "support/dense.h"
#include "support/petsc.h"

/// PETSc's view of vectors that Eigen holds; nothing is copied.
namespace whorl {

inline SparseMatrix view_columns(MPI_Comm comm, const Matrix& columns) {
  SparseMatrix view;
  check(MatCreateDense(comm, columns.rows(), PETSC_DECIDE, PETSC_DETERMINE, columns.cols(),
                       const_cast<double*>(columns.data()), view.out()));
  return view;
}

inline PetscVector view_column(MPI_Comm comm, const Matrix& columns, Index column) {
  PetscVector view;
  int ranks = 1;
  MPI_Comm_size(comm, &ranks);
  const double* values = columns.data() + column * columns.rows();
  check(ranks == 1 ? VecCreateSeqWithArray(comm, 1, columns.rows(), values, view.out())
                   : VecCreateMPIWithArray(comm, 1, columns.rows(), PETSC_DETERMINE, values, view.out()));
  return view;
}

inline MPI_Comm communicator_of(Mat matrix) { return PetscObjectComm(reinterpret_cast<PetscObject>(matrix)); }

}  // namespace whorl
