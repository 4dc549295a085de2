#pragma once

namespace whorl {

/// While one lives, the first Ctrl-C or termination signal only sets `interrupted`, so that work can stop in good
/// order. A second one ends the process.
class InterruptGuard {
 public:
  InterruptGuard();
  ~InterruptGuard();
  InterruptGuard(const InterruptGuard&) = delete;
  InterruptGuard& operator=(const InterruptGuard&) = delete;
};

bool interrupted();

}  // namespace whorl
