// A fatal signal inside a plugin jumps back to the call, so that the results so far can still be written. A signal
// anywhere else goes to the handler that was there before.
#include "plugin/crash_guard.h"

#include <array>
#include <csetjmp>
#include <csignal>
#include <utility>

namespace whorl {
namespace {

struct FatalSignal {
  int number;
  const char* description;
  struct sigaction before {};
};

std::array<FatalSignal, 5> fatal_signals{{{SIGSEGV, "a segmentation fault"},
                                          {SIGBUS, "a bus error"},
                                          {SIGFPE, "an arithmetic fault"},
                                          {SIGILL, "an illegal instruction"},
                                          {SIGABRT, "an abort"}}};
thread_local sigjmp_buf* volatile landing = nullptr;

void on_fatal_signal(int number) {
  for (size_t i = 0; i < fatal_signals.size(); ++i) {
    if (fatal_signals.at(i).number != number) continue;
    if (landing != nullptr) siglongjmp(*landing, static_cast<int>(i) + 1);
    sigaction(number, &fatal_signals.at(i).before, nullptr);
    if (number == SIGABRT) raise(number);  // the others come again when the instruction is repeated
  }
}

bool install_handlers() {
  static std::array<char, 1 << 16> spare_stack;  // for a plugin that has used up its own
  const stack_t stack{.ss_sp = spare_stack.data(), .ss_flags = 0, .ss_size = spare_stack.size()};
  sigaltstack(&stack, nullptr);
  struct sigaction action {};
  action.sa_handler = on_fatal_signal;
  action.sa_flags = SA_ONSTACK | SA_NODEFER;  // with no signal blocked, the jump needs no system call
  for (FatalSignal& fatal : fatal_signals) sigaction(fatal.number, &action, &fatal.before);
  return true;
}

std::string& first_crash() {
  static std::string message;
  return message;
}

}  // namespace

const char* run_guarded(void (*work)(void*), void* context) {
  [[maybe_unused]] static const bool installed = install_handlers();
  sigjmp_buf here;
  if (const int caught = sigsetjmp(here, 0); caught != 0) {
    landing = nullptr;
    return fatal_signals.at(caught - 1).description;
  }
  landing = &here;
  try {
    work(context);
  } catch (...) {
    landing = nullptr;
    throw;
  }
  landing = nullptr;
  return nullptr;
}

void record_plugin_crash(const std::string& message) {
  if (first_crash().empty()) first_crash() = message;
}

std::string take_plugin_crash() { return std::exchange(first_crash(), ""); }

}  // namespace whorl
