#pragma once

#include <string>
#include <vector>

namespace whorl {

class PetscSolvers;

/// Keeps MPI, PETSc and SLEPc at hand for as long as it lives, and the last one stops those that Whorl started. MPI
/// cannot be started twice, so the first one must outlive all solves.
class Runtime {
 public:
  explicit Runtime(const std::vector<std::string>& petsc_options = {});
  ~Runtime();
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;
};

/// PETSc and SLEPc, which take longer to load than a small case takes to check. So a lone process without options for
/// them loads them at the first call.
PetscSolvers& petsc();

/// Whether the user gave this PETSc option, such as "-pc_type".
bool has_petsc_option(const char* name);
/// Whether the user gave any that starts with one of these, such as "-ksp_".
bool has_petsc_options(std::initializer_list<const char*> prefixes);

/// Settings of the whole process that make solves faster: one BLAS thread, and an allocator that keeps freed memory.
/// They are for a program's `main` to choose, so no library call makes them.
void tune_process();

}  // namespace whorl
