#include "support/interrupt.h"

#include <csignal>
#include <initializer_list>

namespace whorl {
namespace {

volatile std::sig_atomic_t signal_arrived = 0;

void handle_signals(void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESETHAND | SA_RESTART;
  for (const int number : {SIGINT, SIGTERM}) sigaction(number, &action, nullptr);
}

}  // namespace

InterruptGuard::InterruptGuard() {
  handle_signals([](int) { signal_arrived = 1; });
}

InterruptGuard::~InterruptGuard() { handle_signals(SIG_DFL); }

bool interrupted() { return signal_arrived != 0; }

}  // namespace whorl
