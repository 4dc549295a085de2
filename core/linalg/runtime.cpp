#include "linalg/runtime.h"

#include <dlfcn.h>
#include <malloc.h>
#include <slepcsys.h>

#include <algorithm>
#include <cstdlib>

#include "linalg/petsc.h"
#include "support/text.h"

namespace whorl {
namespace {

bool started_by_launcher() {
  const auto is_set = [](const char* name) { return std::getenv(name) != nullptr; };
  return std::ranges::any_of(std::array{"OMPI_COMM_WORLD_SIZE", "PMI_RANK", "PMIX_RANK", "SLURM_STEP_ID"}, is_set);
}

/// A lone process needs no network and no helper daemon; looking for them takes longer than a small solve.
void shorten_serial_start() {
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);  // all lone runs would share one, and remove it under each other
  setenv("OMPI_MCA_coll", "^sm,tuned,monitoring,adapt,sync,inter,han", 0);
  setenv("OMPI_MCA_osc", "^monitoring,rdma,ucx", 0);
  setenv("OMPI_MCA_op", "^avx", 0);
  setenv("OMPI_MCA_reachable", "^netlink", 0);
  setenv("HWLOC_COMPONENTS", "-opencl,-gl,-cuda,-nvml,-pci,-linuxio,-x86", 0);
  setenv("HWLOC_PLUGINS_PATH", "", 0);
}

/// Nor do ranks that all share one machine need a network, whose drivers take a quarter of a second to give up.
void shorten_local_start() {
  const char* all = std::getenv("OMPI_COMM_WORLD_SIZE");
  const char* here = std::getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
  if (all == nullptr || here == nullptr || std::string_view(all) != here) return;
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "^tcp,ofi,openib,uct,usnic", 0);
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
  mallopt(M_MMAP_MAX, 65536);  // SuperLU_DIST, which PETSc may load, turns mapping off
  if (mallopt(M_MMAP_THRESHOLD, 120 << 20) == 0)
    mallopt(M_MMAP_THRESHOLD, 32 << 20);  // the limit of an older C library
  mallopt(M_TRIM_THRESHOLD, 256 << 20);
}

}  // namespace

Runtime::Runtime(std::vector<std::string> petsc_options) : arguments_(std::move(petsc_options)) {
  PetscBool running = PETSC_FALSE;
  check(SlepcInitialized(&running));
  if (running == PETSC_TRUE) {
    if (!arguments_.empty()) check(PetscOptionsInsertString(nullptr, join(arguments_, " ").c_str()));
    return;
  }
  if (started_by_launcher())
    shorten_local_start();
  else
    shorten_serial_start();
  arguments_.insert(arguments_.begin(), {"whorl", "-no_signal_handler"});
  for (std::string& argument : arguments_) pointers_.push_back(argument.data());
  int count = static_cast<int>(pointers_.size());
  pointers_.push_back(nullptr);
  char** values = pointers_.data();
  check(SlepcInitialize(&count, &values, nullptr, nullptr));
  check(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr));  // `check` reports errors, without a trace
}

Runtime::~Runtime() {
  if (!pointers_.empty()) static_cast<void>(SlepcFinalize());
}

void tune_process() {
  use_one_blas_thread();
  keep_freed_memory();
}

bool has_petsc_option(const char* name) {
  PetscBool given = PETSC_FALSE;
  check(PetscOptionsHasName(nullptr, nullptr, name, &given));
  return given == PETSC_TRUE;
}

bool has_petsc_options(std::initializer_list<const char*> prefixes) {
  char* raw = nullptr;
  check(PetscOptionsGetAll(nullptr, &raw));
  const std::string options = std::string(" ") + raw;
  check(PetscFree(raw));
  return std::ranges::any_of(
      prefixes, [&](const char* prefix) { return options.find(std::string(" ") + prefix) != std::string::npos; });
}

}  // namespace whorl
