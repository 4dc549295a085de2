#pragma once

#include <petscmat.h>

#include <array>
#include <stdexcept>
#include <string>
#include <utility>

#include "support/communicator.h"
#include "support/errors.h"

namespace whorl {

/// Throws what a failed PETSc or SLEPc call has to say. Such a failure may be one rank's alone, so with several
/// ranks it stops them all: unwinding would wait in collective destructors.
inline void check(PetscErrorCode code) {
  if (code == 0) return;
  const char* kind = nullptr;
  char* detail = nullptr;
  static_cast<void>(PetscErrorMessage(code, &kind, &detail));
  const std::string cause = detail != nullptr && *detail != 0 ? detail : kind != nullptr ? kind : "unknown cause";
  if (Team::everyone().size() > 1) abort_all_ranks("PETSc failed: " + cause);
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
  /// Where a `Create` call puts the object.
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

}  // namespace whorl
