// Starts and stops PETSc and SLEPc, and keeps their options.
#include "linalg/petsc/solvers.h"

#include <slepcsys.h>

#include "linalg/petsc/handle.h"

namespace whorl {

Solvers::Solvers(std::vector<std::string> options) : arguments_(std::move(options)) {
  PetscBool running = PETSC_FALSE;
  check(SlepcInitialized(&running));
  if (running == PETSC_TRUE) {
    std::string line;
    for (const std::string& argument : arguments_) line += argument + " ";
    add_options(line);
    return;
  }
  arguments_.insert(arguments_.begin(), {"whorl", "-no_signal_handler"});
  for (std::string& argument : arguments_) pointers_.push_back(argument.data());
  int count = static_cast<int>(pointers_.size());
  pointers_.push_back(nullptr);
  char** values = pointers_.data();
  check(SlepcInitialize(&count, &values, nullptr, nullptr));
  check(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr));  // `check` reports errors, without a trace
}

Solvers::~Solvers() {
  if (!pointers_.empty()) static_cast<void>(SlepcFinalize());
}

void Solvers::add_options(const std::string& options) {
  if (!options.empty()) check(PetscOptionsInsertString(nullptr, options.c_str()));
}

bool Solvers::has_option(const char* name) const { return is_option_given(name); }

std::string Solvers::options() const {
  char* raw = nullptr;
  check(PetscOptionsGetAll(nullptr, &raw));
  std::string all = raw;
  check(PetscFree(raw));
  return all;
}

extern "C" [[gnu::visibility("default")]] PetscSolvers* whorl_start_petsc(const std::vector<std::string>& options) {
  return new Solvers(options);
}

}  // namespace whorl
