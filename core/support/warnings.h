#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <tuple>
#include <vector>

namespace whorl {

/// A danger is a spindle that would fail. A warning is a result that may be wrong, or a design that is doubtful. A note
/// is worth knowing about a sound design.
enum class Severity { danger, warning, note };
inline constexpr std::array<const char*, 3> severity_names{"danger", "warning", "note"};

/// Warnings in the order they arose, one for each topic, so that a sweep does not repeat itself at every speed.
/// A topic keeps the first of its most severe warnings.
class Warnings {
 public:
  struct Entry {
    std::string topic;
    std::string text;
    Severity severity = Severity::warning;
    auto members() { return std::tie(topic, text, severity); }
  };

  void add(const std::string& topic, const std::string& text, Severity severity = Severity::warning) {
    const auto known = std::ranges::find(entries_, topic, &Entry::topic);
    if (known == entries_.end())
      entries_.push_back({topic, text, severity});
    else if (severity < known->severity)
      *known = {topic, text, severity};
  }
  void add(const std::string& text) { add(text, text); }
  void add(Severity severity, const std::string& text) { add(text, text, severity); }
  [[nodiscard]] bool has(const std::string& topic) const {
    return std::ranges::count(entries_, topic, &Entry::topic) > 0;
  }
  void merge(const Warnings& other, const std::string& prefix = "") {
    for (const Entry& entry : other.entries_) add(entry.topic, prefix + entry.text, entry.severity);
  }
  [[nodiscard]] Warnings without(const Warnings& known) const {
    Warnings rest = *this;
    std::erase_if(rest.entries_,
                  [&](const Entry& entry) { return std::ranges::count(known.entries_, entry.text, &Entry::text) > 0; });
    return rest;
  }

  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
  /// Without the notes.
  [[nodiscard]] std::vector<std::string> texts() const {
    std::vector<std::string> all;
    for (const Entry& entry : entries_) {
      if (entry.severity != Severity::note) all.push_back(entry.text);
    }
    return all;
  }
  auto members() { return std::tie(entries_); }

 private:
  std::vector<Entry> entries_;
};

}  // namespace whorl
