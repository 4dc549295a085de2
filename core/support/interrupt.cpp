#include "support/interrupt.h"

#include <unistd.h>

#include <csignal>
#include <initializer_list>
#include <string_view>

namespace whorl {
namespace {

volatile std::sig_atomic_t signal_arrived = 0;
volatile std::sig_atomic_t this_rank_speaks = 0;
int living_guards = 0;

void handle_signals(void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESETHAND | SA_RESTART;
  for (const int number : {SIGINT, SIGTERM}) sigaction(number, &action, nullptr);
}

}  // namespace

/// A launcher such as mpirun kills its ranks about a second after it passes the signal on, which may be too soon.
InterruptGuard::InterruptGuard(bool speaks) {
  if (living_guards++ > 0) return;
  this_rank_speaks = speaks ? 1 : 0;
  handle_signals([](int) {
    constexpr std::string_view notice =
        "\nwhorl: interrupted. The results so far are NOT written, unless a later line says that they are\n";
    if (this_rank_speaks != 0 && signal_arrived == 0)
      static_cast<void>(write(STDERR_FILENO, notice.data(), notice.size()) > 0);
    signal_arrived = 1;
  });
}

/// After Ctrl-C a launcher may send a termination signal as well, which must not cut off the writing.
InterruptGuard::~InterruptGuard() {
  if (--living_guards == 0 && !interrupted()) handle_signals(SIG_DFL);
}

bool interrupted() { return signal_arrived != 0; }

}  // namespace whorl
