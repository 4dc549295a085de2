#pragma once

#include "linalg/petsc_solvers.h"

namespace whorl {

/// Each kind of problem has its own source file.
class Solvers final : public PetscSolvers {
 public:
  explicit Solvers(std::vector<std::string> options);
  ~Solvers() override;
  Solvers(const Solvers&) = delete;
  Solvers& operator=(const Solvers&) = delete;

  void add_options(const std::string& options) override;
  [[nodiscard]] bool has_option(const char* name) const override;
  [[nodiscard]] std::string options() const override;

  std::unique_ptr<PositiveSolver> positive_solver(const PositiveSystem& system) override;
  SymmetricEigen lowest_pairs(const SymmetricPencil& pencil, Index count, Index subspace) override;
  std::unique_ptr<GeneralMatrix> assemble(const Communicator& comm, Index local_size, const Triplets& entries) override;
  std::vector<Eigenpair> quadratic_pairs(const QuadraticMatrices& matrices, double shift, long count) override;

 private:
  std::vector<std::string> arguments_;  // PETSc keeps pointers into these
  std::vector<char*> pointers_;         // empty unless it started SLEPc
};

}  // namespace whorl
