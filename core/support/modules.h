#pragma once

namespace whorl {

/// Loads `lib/whorl/NAME.so` for good, and returns its function `entry`. A library that is slow to load, and that not
/// every run needs, is linked into such a module. If it fails, it throws a SolveError that starts with `need`.
void* load_module(const char* name, const char* entry, const char* need);

}  // namespace whorl
