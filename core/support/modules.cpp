#include "support/modules.h"

#include <dlfcn.h>
#include <fmt/core.h>

#include "support/errors.h"
#include "support/installation.h"

namespace whorl {
namespace {

/// Returns RTLD_DEEPBIND if it is safe. Looking up a module's symbols in its own libraries first loads it in a third of
/// the time, but would bypass a replacement for the C library's allocator, such as a sanitizer's.
int binding_flag() {
  void* c_library = dlopen("libc.so.6", RTLD_LAZY | RTLD_NOLOAD);
  return c_library != nullptr && dlsym(c_library, "malloc") == dlsym(RTLD_DEFAULT, "malloc") ? RTLD_DEEPBIND : 0;
}

}  // namespace

void* load_module(const char* name, const char* entry, const char* need) {
  const std::filesystem::path path = installation_folder() / "lib" / "whorl" / fmt::format("{}.so", name);
  void* library = dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL | binding_flag());
  void* function = library == nullptr ? nullptr : dlsym(library, entry);
  if (function == nullptr) throw SolveError(fmt::format("{}, which cannot be loaded: {}", need, dlerror()));
  return function;
}

}  // namespace whorl
