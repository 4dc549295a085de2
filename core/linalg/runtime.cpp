#include "linalg/runtime.h"

#include <dlfcn.h>
#include <malloc.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>

#include "linalg/petsc_solvers.h"
#include "support/communicator.h"
#include "support/modules.h"
#include "support/mpi_start.h"
#include "support/text.h"

namespace whorl {
namespace {

int living_runtimes = 0;
bool is_tuned = false;
std::unique_ptr<PetscSolvers> loaded_petsc;

/// Besides the command line, PETSc takes options from the environment, from files, and from a host program that uses
/// it too.
bool may_have_petsc_options() {
  const char* home = std::getenv("HOME");
  const auto exists = [](const std::string& file) {
    std::error_code ignored;
    return std::filesystem::exists(file, ignored);
  };
  return std::getenv("PETSC_OPTIONS") != nullptr || std::getenv("PETSC_OPTIONS_YAML") != nullptr || exists("petscrc") ||
         exists(".petscrc") || (home != nullptr && exists(std::string(home) + "/.petscrc")) ||
         dlsym(RTLD_DEFAULT, "PetscInitialize") != nullptr;
}

/// Ranks already fill the cores, and the dense problems are too small to gain from threads.
void use_one_blas_thread() {
  if (std::getenv("OPENBLAS_NUM_THREADS") != nullptr || std::getenv("OMP_NUM_THREADS") != nullptr) return;
  if (void* set_threads = dlsym(RTLD_DEFAULT, "openblas_set_num_threads")) {
    reinterpret_cast<void (*)(int)>(set_threads)(1);
  }
  // Its idle threads would otherwise spin for the first tenth of a second.
  if (void* stop_threads = dlsym(RTLD_DEFAULT, "blas_thread_shutdown_")) reinterpret_cast<int (*)()>(stop_threads)();
}

/// Blocks of vectors come and go all the time, and the system clears every page that it hands out anew. Only the
/// largest are mapped by themselves, so that they grow without a copy and leave no holes.
void keep_freed_memory() {
  mallopt(M_MMAP_MAX, 65536);
  if (mallopt(M_MMAP_THRESHOLD, 120 << 20) == 0)
    mallopt(M_MMAP_THRESHOLD, 32 << 20);  // the limit of an older C library
  mallopt(M_TRIM_THRESHOLD, 256 << 20);
}

void load_petsc(const std::vector<std::string>& options) {
  start_mpi();
  const auto start = reinterpret_cast<StartPetsc>(load_module("petsc_solvers", petsc_entry, "this solve needs PETSc"));
  if (is_tuned) keep_freed_memory();  // SuperLU_DIST, which PETSc may bring, turns mapping off as it loads
  loaded_petsc.reset(start(options));
}

}  // namespace

/// Starting PETSc is collective, so several ranks cannot leave it until one of them needs it.
Runtime::Runtime(const std::vector<std::string>& petsc_options) {
  if (may_have_other_ranks()) start_mpi();
  if (loaded_petsc)
    loaded_petsc->add_options(join(petsc_options, " "));
  else if (Communicator::world().size() > 1 || !petsc_options.empty() || may_have_petsc_options())
    load_petsc(petsc_options);
  ++living_runtimes;
}

Runtime::~Runtime() {
  if (--living_runtimes > 0) return;
  loaded_petsc.reset();
  stop_mpi();
}

PetscSolvers& petsc() {
  if (!loaded_petsc) load_petsc({});
  return *loaded_petsc;
}

void tune_process() {
  use_one_blas_thread();
  keep_freed_memory();
  is_tuned = true;
}

bool has_petsc_option(const char* name) { return loaded_petsc && loaded_petsc->has_option(name); }

bool has_petsc_options(std::initializer_list<const char*> prefixes) {
  if (!loaded_petsc) return false;
  const std::string options = " " + loaded_petsc->options();
  return std::ranges::any_of(
      prefixes, [&](const char* prefix) { return options.find(std::string(" ") + prefix) != std::string::npos; });
}

}  // namespace whorl
