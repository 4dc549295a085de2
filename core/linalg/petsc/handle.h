#pragma once

#include <petscmat.h>

#include <array>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>

#include "support/errors.h"
#include "support/mpi_comm.h"

namespace whorl {

/// Throws SolveError with the message of a failed PETSc or SLEPc call. The failure may be on one rank only, so with
/// several ranks it aborts them all instead: unwinding would hang in collective destructors.
inline void check(PetscErrorCode code) {
  if (code == 0) return;
  const char* kind = nullptr;
  // Newer releases of PETSc declare the detail as constant.
  std::conditional_t<std::is_invocable_v<decltype(PetscErrorMessage), PetscErrorCode, const char**, char**>, char*,
                     const char*>
      detail = nullptr;
  static_cast<void>(PetscErrorMessage(code, &kind, &detail));
  const std::string cause = detail != nullptr && *detail != 0 ? detail : kind != nullptr ? kind : "unknown cause";
  if (Communicator::world().size() > 1) abort_all_ranks("PETSc failed: " + cause);
  throw SolveError("PETSc failed: " + cause);
}

/// Owns a PETSc or SLEPc object. Destruction is collective.
template <class T, PetscErrorCode (*Destroy)(T*)>
class Handle {
 public:
  Handle() = default;
  Handle(Handle&& other) noexcept : raw_(std::exchange(other.raw_, nullptr)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(raw_, other.raw_);
    return *this;
  }
  ~Handle() { static_cast<void>(Destroy(&raw_)); }

  operator T() const { return raw_; }
  /// Destroys the present object, and returns the address at which a `Create` call stores a new one.
  T* out() {
    check(Destroy(&raw_));
    return &raw_;
  }

 private:
  T raw_ = nullptr;
};

/// A class, so that light headers can declare it without PETSc.
class SparseMatrix : public Handle<Mat, MatDestroy> {};
using PetscVector = Handle<Vec, VecDestroy>;

/// Returns the half-open range of the rows that this rank owns.
inline std::pair<PetscInt, PetscInt> owned_rows(Mat matrix) {
  std::pair<PetscInt, PetscInt> range;
  check(MatGetOwnershipRange(matrix, &range.first, &range.second));
  return range;
}

/// Read access to one of this rank's rows, with increasing columns. PETSc allows only one row of a matrix at a time.
class MatrixRow {
 public:
  MatrixRow(Mat matrix, PetscInt index) : matrix_(matrix), index_(index) {
    check(MatGetRow(matrix, index, &count, &columns, &values));
  }
  ~MatrixRow() { static_cast<void>(MatRestoreRow(matrix_, index_, &count, &columns, &values)); }
  MatrixRow(const MatrixRow&) = delete;
  MatrixRow& operator=(const MatrixRow&) = delete;

  PetscInt count = 0;
  const PetscInt* columns = nullptr;
  const double* values = nullptr;

 private:
  Mat matrix_;
  PetscInt index_;
};

}  // namespace whorl
