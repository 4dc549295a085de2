#include "input/input_errors.h"

#include <fmt/core.h>

#include <algorithm>

#include "support/text.h"

namespace whorl {
namespace {

constexpr size_t max_errors = 30;

/// The file and the line of a message that starts with "FILE:LINE: ". Other messages come last.
std::pair<std::string, double> place_in(const std::string& message) {
  const std::string location = message.substr(0, message.find(": "));
  const size_t colon = location.rfind(':');
  const std::optional<double> line =
      colon == std::string::npos ? std::nullopt : parse_number(location.substr(colon + 1));
  return line ? std::pair(location.substr(0, colon), *line) : std::pair(std::string("\xff"), 0.0);
}

}  // namespace

bool InputErrors::attempt(const std::function<void()>& read) {
  try {
    read();
    return true;
  } catch (const InputError& error) {
    add(error);
    return false;
  }
}

/// An analysis that repeats the case, or a row of a set, meets the same error again.
void InputErrors::add(const InputError& error) {
  for (const std::string& message : split(error.what(), '\n')) {
    const auto is_quoted = [&](const std::string& known) { return message.ends_with(known); };
    if (messages_.size() <= max_errors && std::ranges::none_of(messages_, is_quoted)) messages_.push_back(message);
  }
}

void InputErrors::throw_if_any() const {
  if (empty()) return;
  std::vector<std::string> lines(messages_.begin(), messages_.begin() + std::min(messages_.size(), max_errors));
  std::ranges::stable_sort(lines, {}, place_in);
  if (messages_.size() > max_errors) lines.push_back(fmt::format("there are more errors than these {}", max_errors));
  throw InputError(join(lines, "\n"));
}

}  // namespace whorl
