#pragma once

#include <functional>
#include <string>
#include <vector>

#include "support/errors.h"

namespace whorl {

/// Gathers the errors of a file, so that its author can mend them all in one go.
class InputErrors {
 public:
  /// Runs `read`, keeps the InputError that it may throw, and says whether it succeeded.
  bool attempt(const std::function<void()>& read);
  void add(const InputError& error);
  [[nodiscard]] bool empty() const { return messages_.empty(); }
  /// Throws one InputError with a line for each error, in the order of the file's lines.
  void throw_if_any() const;

 private:
  std::vector<std::string> messages_;
};

}  // namespace whorl
