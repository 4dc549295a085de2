#pragma once
#include <map>

#include "support/cases.h"

namespace whorl::test {

/// A transient's summary, with the columns of its history.
struct Transient {
  Value summary;
  std::map<std::string, std::vector<double>> history;
  std::vector<std::string> warnings;
};

/// Runs the case's first analysis, which must succeed.
Transient follow(const std::string& text, const Overrides& overrides = {});

/// The times and heights of a column's maxima, each from the parabola through three rows.
std::vector<std::pair<double, double>> maxima(const Transient& run, const std::string& column);

/// The frequency in Hz and the log decrement of a column's free vibration about `rest`, from the later half of its
/// maxima.
std::array<double, 2> decay_of(const Transient& run, const std::string& column, double rest = 0);

}  // namespace whorl::test
