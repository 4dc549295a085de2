#pragma once

#include <string>
#include <vector>

#include "input/fields.h"

namespace whorl {

/// One key of a case, and the values that a sweep gives it.
struct SweepAxis {
  std::string key;
  std::vector<Node> values;
  std::vector<double> numbers;  ///< in `unit`; empty if the values are words
  std::string unit;             ///< as the user wrote it

  [[nodiscard]] std::string text(size_t index) const;
};

/// Every combination of the axes' values, with the first axis running fastest.
class SweepGrid {
 public:
  /// Reads a table of `--set` keys, each with a list or a range. Throws InputError.
  SweepGrid(const Fields& fields, const std::string& key);

  [[nodiscard]] const std::vector<SweepAxis>& axes() const { return axes_; }
  [[nodiscard]] size_t size() const;
  [[nodiscard]] size_t index_on(size_t axis, size_t point) const;
  /// Such as "bearing.front.kxx = 5 N/um".
  [[nodiscard]] std::string describe(size_t point) const;
  [[nodiscard]] Node case_at(Node root, size_t point) const;

 private:
  void read(const Node& node, const std::string& key, const std::string& path);

  std::vector<SweepAxis> axes_;
};

}  // namespace whorl
