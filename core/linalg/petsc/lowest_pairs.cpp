// The lowest eigenpairs of a symmetric pencil, by SLEPc's Krylov-Schur method unless the user chooses another.
#include <slepceps.h>

#include "linalg/petsc/solvers.h"
#include "linalg/petsc/views.h"

namespace whorl {
namespace {

PetscErrorCode apply_inverse(PC shell, Vec from, Vec to) {
  SymmetricPencil* pencil = nullptr;
  check(PCShellGetContext(shell, &pencil));
  const double* load = nullptr;
  double* response = nullptr;
  PetscInt size = 0;
  check(VecGetLocalSize(from, &size));
  check(VecGetArrayRead(from, &load));
  check(VecGetArray(to, &response));
  PetscErrorCode status = 0;
  try {
    Vector::Map(response, size) = pencil->inverse(Vector::Map(load, size));
  } catch (const SolveError&) {
    status = PETSC_ERR_NOT_CONVERGED;
  }
  check(VecRestoreArray(to, &response));
  check(VecRestoreArrayRead(from, &load));
  return status;
}

/// Sets up shift and invert about zero for the `count` lowest pairs of A x = value M x.
void prepare_lowest(EPS eigen, Mat shifted, Mat mass, Index count, Index subspace, const SymmetricPencil& pencil) {
  check(EPSSetOperators(eigen, shifted, mass));
  check(EPSSetProblemType(eigen, EPS_GHEP));
  check(EPSSetTarget(eigen, 0));
  check(EPSSetWhichEigenpairs(eigen, EPS_TARGET_MAGNITUDE));
  check(EPSSetDimensions(eigen, count, subspace, PETSC_DEFAULT));
  check(EPSSetTolerances(eigen, 1e-7, 200));
  check(EPSSetPurify(eigen, PETSC_FALSE));
  ST transform = nullptr;
  KSP linear = nullptr;
  PC shell = nullptr;
  check(EPSGetST(eigen, &transform));
  check(STSetType(transform, STSINVERT));
  check(STSetMatMode(transform, ST_MATMODE_SHELL));
  check(STGetKSP(transform, &linear));
  check(KSPSetType(linear, KSPPREONLY));
  check(KSPGetPC(linear, &shell));
  check(PCSetType(shell, PCSHELL));
  check(PCShellSetContext(shell, const_cast<SymmetricPencil*>(&pencil)));
  check(PCShellSetApply(shell, apply_inverse));
}

/// Solves with the user's options.
SymmetricEigen solve_lowest(EPS eigen, MPI_Comm mpi, Index rows, Index count) {
  check(EPSSetFromOptions(eigen));
  check(EPSSolve(eigen));
  PetscInt converged = 0;
  check(EPSGetConverged(eigen, &converged));
  if (converged < count) throw SolveError("SLEPc did not converge on the modes of the bare structure");
  SymmetricEigen pairs{Vector(count), Matrix(rows, count)};
  for (Index i = 0; i < count; ++i)
    check(EPSGetEigenpair(eigen, i, &pairs.values[i], nullptr, view_column(mpi, pairs.vectors, i), nullptr));
  return pairs;
}

}  // namespace

SymmetricEigen Solvers::lowest_pairs(const SymmetricPencil& pencil, Index count, Index subspace) {
  const SparseView shifted(pencil.shifted);
  const SparseView mass(pencil.mass);
  MPI_Comm mpi = mpi_comm_of(shifted);
  Handle<EPS, EPSDestroy> eigen;
  check(EPSCreate(mpi, eigen.out()));
  if (pencil.rows.empty()) {
    prepare_lowest(eigen, shifted, mass, count, subspace, pencil);
    const PetscVector start = view_column(mpi, pencil.start, 0);
    Vec first = start;
    check(EPSSetInitialSpace(eigen, 1, &first));
    return solve_lowest(eigen, mpi, pencil.mass.rows(), count);
  }
  const std::vector<PetscInt> rows(pencil.rows.begin(), pencil.rows.end());
  Handle<IS, ISDestroy> indices;
  check(ISCreateGeneral(mpi, std::ssize(rows), rows.data(), PETSC_USE_POINTER, indices.out()));
  // Only the user's own choice of transform or solver needs the entries of A.
  const bool needs_entries = (" " + options()).find(" -st_") != std::string::npos;
  PetscMatrix own_shifted;
  PetscMatrix own_mass;
  check(needs_entries ? MatCreateSubMatrix(shifted, indices, indices, MAT_INITIAL_MATRIX, own_shifted.out())
                      : MatCreateSubMatrixVirtual(shifted, indices, indices, own_shifted.out()));
  check(MatCreateSubMatrix(mass, indices, indices, MAT_INITIAL_MATRIX, own_mass.out()));
  prepare_lowest(eigen, own_shifted, own_mass, count, subspace, pencil);
  if (ST transform = nullptr; needs_entries) {
    check(EPSGetST(eigen, &transform));
    check(STSetMatMode(transform, ST_MATMODE_COPY));
  }
  return solve_lowest(eigen, mpi, std::ssize(rows), count);
}

}  // namespace whorl
