#pragma once

#include "analyses/common/analysis.h"
#include "numerics/statistics.h"
#include "study/case.h"

namespace whorl {

/// A number of the case that a study varies. Its values are in the unit that the user wrote it in.
struct StudyParameter {
  enum class Spread { range, uniform, normal };

  std::string key;  ///< as written; commas may join several keys
  Location where;
  std::vector<std::string> keys{};  ///< each single one
  /// Each key takes factor * value + shift. In a tolerance, each so varies about its own value, and a percentage is of
  /// that value too.
  std::vector<double> factors{};
  std::vector<double> shifts{};
  std::string unit{};
  double scale = 1;  ///< its value in SI units is scale * value + offset
  double offset = 0;
  double nominal = NAN;  ///< in the case as written, if it has one

  Spread spread = Spread::range;
  double from = 0;  ///< for a normal distribution, these two lie one standard deviation from the mean
  double to = 0;

  [[nodiscard]] double in_si(double value) const { return scale * value + offset; }
  /// A range of a decade or more is searched by its logarithm.
  [[nodiscard]] bool is_logarithmic() const {
    return spread == Spread::range && from > 0 && to >= 10 * from && offset == 0;
  }
  /// From a coordinate of the unit cube, which for a distribution is its probability; and for a range, back.
  [[nodiscard]] double value_at(double coordinate) const;
  [[nodiscard]] double coordinate_of(double value) const;
  /// To the figures that are worth writing in a case: a millionth of its range, or better.
  [[nodiscard]] double rounded(double value) const;
  /// "from" or "to" if the value lies at that end of the range; otherwise empty.
  [[nodiscard]] std::string bound_at(double value) const;

  [[nodiscard]] Node node_of(double value) const;
  [[nodiscard]] std::string text(double value, int figures = 4) const;
  [[nodiscard]] std::string words() const;
  [[nodiscard]] std::string label() const { return unit.empty() ? words() : words() + " (" + unit + ")"; }
  [[nodiscard]] std::string heading() const { return unit.empty() ? key : key + "_" + unit; }
};

/// A value for each parameter of a study.
using Design = std::vector<double>;

struct DesignSpace {
  std::vector<StudyParameter> parameters;

  [[nodiscard]] size_t size() const { return parameters.size(); }
  [[nodiscard]] Design design_at(const CubePoint& point) const;
  [[nodiscard]] Design rounded(Design design) const;
  /// The case's own values, moved into their ranges; the middle of the range for a key that has none.
  [[nodiscard]] CubePoint nominal_point() const;
  [[nodiscard]] Case case_of(Case base, const Design& design) const;
  /// Such as "span length 278 mm, front preload 300 N".
  [[nodiscard]] std::string describe(const Design& design) const;
};

/// Reads the key `parameters`, whose entries are ranges or, with `tolerances`, distributions. Each key's unit is
/// learnt by watching `base` being read. Throws InputError.
DesignSpace read_design_space(const Fields& fields, bool tolerances, const Case& base, const CaseContext& context);

/// The entries of a table whose keys hold dots. Without quotes, TOML reads such a key as tables within tables, so a
/// table counts as an entry only if it has one of the keys in `own`.
std::vector<Node> dotted_entries(const Node& table, const std::vector<std::string>& own);

}  // namespace whorl
