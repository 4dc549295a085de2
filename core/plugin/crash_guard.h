#pragma once

#include <string>

namespace whorl {

/// Calls `work(context)`. Returns null, or what went wrong if it crashed, such as "a segmentation fault". Whatever the
/// crashed code held is not released.
const char* run_guarded(void (*work)(void*), void* context);

template <class Work>
const char* run_guarded(Work work) {
  return run_guarded([](void* context) { (*static_cast<Work*>(context))(); }, &work);
}

/// Keeps the message of the first crash, until `take_plugin_crash` returns it. That is empty if there was none.
void record_plugin_crash(const std::string& message);
std::string take_plugin_crash();

}  // namespace whorl
