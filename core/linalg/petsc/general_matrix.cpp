// Linear systems and quadratic eigenproblems whose matrices are neither symmetric nor definite.
#include <slepcpep.h>

#include "linalg/petsc/solvers.h"
#include "linalg/petsc/views.h"

namespace whorl {
namespace {

/// The default, before the user's options: a direct solve. The border makes the matrix indefinite, so it needs
/// pivoting.
void choose_direct_solve(KSP solver) {
  PC factor = nullptr;
  check(KSPSetType(solver, KSPPREONLY));
  check(KSPGetPC(solver, &factor));
  check(PCSetType(factor, PCLU));
  check(PCFactorSetMatSolverType(factor, MATSOLVERMUMPS));
}

/// MUMPS's integer controls. The border's zero diagonal delays pivots, which takes 400 % more room than it sets aside
/// by itself (14). A free motion that no load acts on may give a pivot of exactly zero, which it should pass over (24).
constexpr std::array<std::pair<int, int>, 2> mumps_controls{{{14, 400}, {24, 1}}};

/// Null if LAPACK cannot reorder the Schur form, as can happen when the states of like bearings have equal roots.
Handle<PEP, PEPDestroy> solve_quadratic(std::array<Mat, 3> raw, double shift, long count) {
  Handle<PEP, PEPDestroy> eigen;
  ST transform = nullptr;
  KSP linear = nullptr;
  check(PEPCreate(mpi_comm_of(raw[0]), eigen.out()));
  check(PEPSetOperators(eigen, 3, raw.data()));
  check(PEPSetTarget(eigen, shift));
  check(PEPSetWhichEigenpairs(eigen, PEP_TARGET_MAGNITUDE));
  check(PEPSetScale(eigen, PEP_SCALE_SCALAR, 10 * shift, nullptr, nullptr, PETSC_DEFAULT, PETSC_DEFAULT));
  check(PEPSetDimensions(eigen, count, PETSC_DEFAULT, PETSC_DEFAULT));
  check(PEPSetTolerances(eigen, 1e-10, 100));
  check(PEPGetST(eigen, &transform));
  check(STSetType(transform, STSINVERT));
  check(STGetKSP(transform, &linear));
  choose_direct_solve(linear);
  for (const auto& [control, value] : mumps_controls) {
    const std::string option = "-st_mat_mumps_icntl_" + std::to_string(control);
    if (!is_option_given(option.c_str()))
      check(PetscOptionsSetValue(nullptr, option.c_str(), std::to_string(value).c_str()));
  }
  check(PEPSetFromOptions(eigen));
  const PetscErrorCode status = PEPSolve(eigen);
  if (status == PETSC_ERR_LIB) return {};  // every rank repeats the dense work, and so meets this too
  check(status);
  return eigen;
}

class AssembledMatrix final : public GeneralMatrix {
 public:
  AssembledMatrix(const Communicator& comm, Index local_size, const Triplets& entries) : mpi_(mpi_comm(comm)) {
    std::vector<PetscInt> rows(entries.rows.begin(), entries.rows.end());
    std::vector<PetscInt> columns(entries.columns.begin(), entries.columns.end());
    check(MatCreate(mpi_, matrix_.out()));
    check(MatSetSizes(matrix_, local_size, local_size, PETSC_DETERMINE, PETSC_DETERMINE));
    check(MatSetType(matrix_, MATAIJ));
    check(MatSetPreallocationCOO(matrix_, std::ssize(rows), rows.data(), columns.data()));
    check(MatSetValuesCOO(matrix_, entries.values.data(), ADD_VALUES));
  }

  [[nodiscard]] Mat raw() const { return matrix_; }

  [[nodiscard]] Index rows() const override {
    PetscInt count = 0;
    check(MatGetLocalSize(matrix_, &count, nullptr));
    return count;
  }

  [[nodiscard]] Matrix times(const Matrix& vectors) const override {
    Matrix result(vectors.rows(), vectors.cols());
    for (Index j = 0; j < vectors.cols(); ++j)
      check(MatMult(matrix_, view_column(mpi_, vectors, j), view_column(mpi_, result, j)));
    return result;
  }

  [[nodiscard]] std::optional<Solution> solve(const Vector& load) override {
    if (solver_ == nullptr) set_up_solver();
    Matrix vectors = Matrix::Zero(load.size(), 3);
    vectors.col(0) = load;
    const std::array views{view_column(mpi_, vectors, 0), view_column(mpi_, vectors, 1), view_column(mpi_, vectors, 2)};
    check(KSPSolve(solver_, views[0], views[1]));
    KSPConvergedReason reason{};
    check(KSPGetConvergedReason(solver_, &reason));
    if (reason < 0) return std::nullopt;
    double size = 0;
    double unbalanced = 0;
    check(MatResidual(matrix_, views[0], views[1], views[2]));
    check(VecNorm(views[0], NORM_2, &size));
    check(VecNorm(views[2], NORM_2, &unbalanced));
    return Solution{vectors.col(1), unbalanced / std::max(size, 1e-300)};
  }

 private:
  void set_up_solver() {
    check(KSPCreate(mpi_, solver_.out()));
    check(KSPSetOperators(solver_, matrix_, matrix_));
    check(KSPSetTolerances(solver_, 1e-9, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
    choose_direct_solve(solver_);
    if (!is_option_given("-pc_type") && !is_option_given("-pc_factor_mat_solver_type")) {
      PC factor = nullptr;
      Mat factors = nullptr;
      check(KSPGetPC(solver_, &factor));
      check(PCFactorSetUpMatSolverType(factor));
      check(PCFactorGetMatrix(factor, &factors));
      for (const auto& [control, value] : mumps_controls) check(MatMumpsSetIcntl(factors, control, value));
    }
    check(KSPSetFromOptions(solver_));
  }

  MPI_Comm mpi_;
  PetscMatrix matrix_;
  Handle<KSP, KSPDestroy> solver_;
};

}  // namespace

std::unique_ptr<GeneralMatrix> Solvers::assemble(const Communicator& comm, Index local_size, const Triplets& entries) {
  return std::make_unique<AssembledMatrix>(comm, local_size, entries);
}

/// SLEPc's TOAR method, shifted and inverted.
std::vector<Eigenpair> Solvers::quadratic_pairs(const QuadraticMatrices& matrices, double shift, long count) {
  const auto raw = [&](size_t order) { return static_cast<const AssembledMatrix&>(*matrices.at(order)).raw(); };
  const Handle<PEP, PEPDestroy> eigen = solve_quadratic({raw(0), raw(1), raw(2)}, shift, count);
  PetscInt converged = 0;
  if (eigen != nullptr) check(PEPGetConverged(eigen, &converged));
  MPI_Comm mpi = mpi_comm_of(raw(0));
  std::vector<Eigenpair> pairs;
  for (PetscInt i = 0; i < converged; ++i) {
    const Matrix parts = Matrix::Zero(matrices[0]->rows(), 2);
    double real = 0;
    double imaginary = 0;
    check(PEPGetEigenpair(eigen, i, &real, &imaginary, view_column(mpi, parts, 0), view_column(mpi, parts, 1)));
    if (imaginary >= 0) pairs.push_back({{real, imaginary}, parts.col(0) + Complex(0, 1) * parts.col(1)});
  }
  return pairs;
}

}  // namespace whorl
