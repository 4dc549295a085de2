#pragma once

#include <fmt/core.h>

#include "commands.h"
#include "results/results.h"
#include "support/communicator.h"
#include "support/progress.h"

namespace whorl {

/// Only the first rank speaks, and with --quiet it keeps to warnings and errors.
class Terminal {
 public:
  explicit Terminal(const Options& options)
      : speaks_(Communicator::world().rank() == 0), quiet_(options.quiet), verbose_(options.verbose) {
    enable_progress(speaks_ && !quiet_);
  }

  void say(const std::string& text) const {
    if (!speaks_ || quiet_) return;
    fmt::print("{}\n", text);
    std::fflush(stdout);
  }

  void show(const std::string& heading, const Results& results, const std::string& prefix) const {
    constexpr size_t max_lines = 16;
    clear_progress();
    say(heading);
    for (size_t i = 0; i < std::min(results.headlines.size(), max_lines); ++i) say("  " + results.headlines[i]);
    if (results.headlines.size() > max_lines)
      say(fmt::format("  and {} more lines in the report", results.headlines.size() - max_lines));
    for (const Warnings::Entry& entry : results.warnings.entries()) {
      if (entry.severity != Severity::note) complain("warning", prefix + entry.text);
      if (entry.severity == Severity::note && verbose_ && std::ranges::count(results.headlines, entry.text) == 0)
        complain("note", prefix + entry.text);
    }
  }

  /// The verdict, the headline figures and the findings.
  void show_review(const CaseResults& results) const;

  void complain(const char* level, const std::string& text) const {
    if (speaks_) fmt::print(stderr, "whorl: {}: {}\n", level, text);
  }

 private:
  bool speaks_;
  bool quiet_;
  bool verbose_;
};

}  // namespace whorl
