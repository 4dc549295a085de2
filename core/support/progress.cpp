#include "support/progress.h"

#include <unistd.h>

#include <chrono>
#include <cstdio>

namespace whorl {
namespace {

using Clock = std::chrono::steady_clock;
using std::chrono::milliseconds;

struct Display {
  bool enabled = false;
  bool line_open = false;
  std::string title;
  int holders = 0;
  Clock::time_point next;
};

Display& display() {
  static Display state;
  return state;
}

}  // namespace

void enable_progress(bool enabled) {
  display().enabled = enabled;
  display().next = Clock::now() + milliseconds(1000);
}

void set_progress_title(const std::string& title) {
  if (display().holders == 0) display().title = title;
}

HeldProgressTitle::HeldProgressTitle(const std::string& title) {
  set_progress_title(title);
  ++display().holders;
}

HeldProgressTitle::~HeldProgressTitle() { --display().holders; }

void show_progress(const std::string& step) {
  Display& state = display();
  if (!state.enabled || Clock::now() < state.next) return;
  state.line_open = isatty(STDERR_FILENO) != 0;
  std::fprintf(stderr, state.line_open ? "\r\033[K%s: %s" : "%s: %s\n", state.title.c_str(), step.c_str());
  state.next = Clock::now() + milliseconds(state.line_open ? 50 : 10000);
}

void clear_progress() {
  if (display().line_open) std::fputs("\r\033[K", stderr);
  display().line_open = false;
}

}  // namespace whorl
