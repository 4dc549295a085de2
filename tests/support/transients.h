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

}  // namespace whorl::test
