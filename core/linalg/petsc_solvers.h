#pragma once

#include <array>
#include <functional>
#include <memory>
#include <string>

#include "linalg/sparse.h"

/// The interface of the module that links PETSc and SLEPc; `petsc()` in runtime.h loads it. All its solvers take the
/// user's options. Every call with a matrix is collective over that matrix, and throws SolveError on failure.
namespace whorl {

struct PositiveSystem {
  const SparseMatrix& matrix;  ///< must outlive the solver
  bool is_banded = false;      ///< as it is numbered, and on one rank
  Matrix rigid_motions{};      ///< orthonormal; multigrid needs them
};

class PositiveSolver {
 public:
  virtual ~PositiveSolver() = default;
  [[nodiscard]] virtual Matrix solve(const Matrix& loads) const = 0;
};

/// A x = value M x, with both matrices positive definite.
struct SymmetricPencil {
  const SparseMatrix& shifted;                   ///< A
  const SparseMatrix& mass;                      ///< M
  std::function<Vector(const Vector&)> inverse;  ///< of A; it may leave out shapes that are not to be found
  Matrix start{};                                ///< one column, unless `rows` are given
  std::vector<Index> rows{};                     ///< on one rank: only these rows and columns, if any are given
};

/// Entries in coordinate format. They may lie in any rank's rows, and repeated ones add up.
struct Triplets {
  std::vector<int> rows{};
  std::vector<int> columns{};
  std::vector<double> values{};
};

/// A square matrix that need be neither symmetric nor definite.
class GeneralMatrix {
 public:
  struct Solution {
    Vector x;
    double residual = 0;  ///< |A x - load| / |load|
  };

  virtual ~GeneralMatrix() = default;
  /// On this rank.
  [[nodiscard]] virtual Index rows() const = 0;
  [[nodiscard]] virtual Matrix times(const Matrix& vectors) const = 0;
  /// The first call factors it. Empty if the solver fails, as it does for a singular matrix.
  [[nodiscard]] virtual std::optional<Solution> solve(const Vector& load) = 0;
};

/// K, C and M of (K + s C + s^2 M) x = 0.
using QuadraticMatrices = std::array<std::unique_ptr<GeneralMatrix>, 3>;

struct Eigenpair {
  Complex value;
  ComplexVector vector;
};

/// Destroying it stops PETSc and SLEPc, unless they were running before.
class PetscSolvers {
 public:
  virtual ~PetscSolvers() = default;

  virtual void add_options(const std::string& options) = 0;
  [[nodiscard]] virtual bool has_option(const char* name) const = 0;
  /// All of them, as on a command line.
  [[nodiscard]] virtual std::string options() const = 0;

  virtual std::unique_ptr<PositiveSolver> positive_solver(const PositiveSystem& system) = 0;
  /// The `count` lowest, from a Krylov space of `subspace` vectors.
  virtual SymmetricEigen lowest_pairs(const SymmetricPencil& pencil, Index count, Index subspace) = 0;
  virtual std::unique_ptr<GeneralMatrix> assemble(const Communicator& comm, Index local_size,
                                                  const Triplets& entries) = 0;
  /// Of about `count` roots nearest to the real `shift`, those on or above the real axis. Empty if none converged.
  virtual std::vector<Eigenpair> quadratic_pairs(const QuadraticMatrices& matrices, double shift, long count) = 0;
};

/// Collective over all ranks, and MPI must be running. The caller owns the result.
using StartPetsc = PetscSolvers* (*)(const std::vector<std::string>& options);
inline constexpr const char* petsc_entry = "whorl_start_petsc";

}  // namespace whorl
