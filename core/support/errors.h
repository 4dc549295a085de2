#pragma once

#include <stdexcept>
#include <string>

namespace whorl {

/// Where the user wrote something. `line` is 0 where there is none, as on the command line.
struct Location {
  std::string file;
  int line = 0;

  [[nodiscard]] std::string text() const { return line > 0 ? file + ":" + std::to_string(line) : file; }
  bool operator==(const Location&) const = default;
};

/// Something the user must correct; exit status 2. Thrown on every rank alike.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  InputError(const Location& where, const std::string& cause) : std::runtime_error(where.text() + ": " + cause) {}
};

/// An analysis has no answer that can be trusted; exit status 1. Thrown on every rank alike, or inside `throw_on_all`.
class SolveError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace whorl
