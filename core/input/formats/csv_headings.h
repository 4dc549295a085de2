#pragma once

#include <string>

#include "input/schema.h"

namespace whorl {

/// A heading with its unit taken out of the last brackets: "Re(H) (m/N)" has the name "Re(H)" and the unit "m/N".
struct SplitHeading {
  std::string name;
  std::string unit;
  bool has_brackets = false;
};
SplitHeading split_heading(const std::string& cell);

struct CsvHeading {
  const Parameter* parameter = nullptr;  ///< null for a column that the schema does not know
  std::string name;                      ///< as written, in lower case
  std::string unit;
  bool is_loose = false;  ///< a spelling such as "n", which counts only where no other column has the same meaning
};

/// Finds the key that a heading means, in the spellings that people use. `kinds` are the kinds of key to consider.
CsvHeading read_heading(const std::string& cell, const Schema& schema, const std::vector<Parameter::Kind>& kinds);

}  // namespace whorl
