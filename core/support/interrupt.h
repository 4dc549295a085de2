#pragma once

namespace whorl {

/// While one lives, the first Ctrl-C or termination signal only sets `interrupted`, so that work can stop in good
/// order. A second one ends the process. Guards may nest.
class InterruptGuard {
 public:
  /// With `speaks`, the signal is answered at once with a line that says how to tell whether the results were written.
  explicit InterruptGuard(bool speaks);
  ~InterruptGuard();
  InterruptGuard(const InterruptGuard&) = delete;
  InterruptGuard& operator=(const InterruptGuard&) = delete;
};

bool interrupted();

}  // namespace whorl
