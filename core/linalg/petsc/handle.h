#pragma once

#include <petscmat.h>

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

using PetscMatrix = Handle<Mat, MatDestroy>;
using PetscVector = Handle<Vec, VecDestroy>;

inline bool is_option_given(const char* name) {
  PetscBool given = PETSC_FALSE;
  check(PetscOptionsHasName(nullptr, nullptr, name, &given));
  return given == PETSC_TRUE;
}

}  // namespace whorl
