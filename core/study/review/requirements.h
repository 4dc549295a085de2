#pragma once

#include <map>

#include "input/input_errors.h"
#include "model/model.h"
#include "results/results.h"

namespace whorl {

struct Requirement {
  std::string name;
  Location where;
  std::string analysis;
  std::string path;  ///< within that analysis's results
  /// In the unit in which the result is stored.
  std::optional<double> at_least{};
  std::optional<double> at_most{};
};

/// The type of each analysis by its name.
using AnalysisTypes = std::map<std::string, std::string>;

/// Reads `[[requirement]]`, and checks each path against the types of the analyses.
std::vector<Requirement> read_requirements(const Node& root, const Model& model, const AnalysisTypes& types,
                                           InputErrors& errors);
/// A requirement without limits, for a result such as "sag.tip.deflection_m" that the user named at `key`.
Requirement read_result_path(const std::string& result, const Location& where, const std::string& key,
                             const Model& model, const AnalysisTypes& types);
/// A quantity in the unit in which the result at `path` is stored.
double read_result_value(const Node& node, const std::string& key, const std::string& path);

/// What an analysis gave for a requirement.
struct ResultReading {
  double value = NAN;     ///< of a list, the worst
  bool is_bound = false;  ///< the result was sought up to this value, and lies above it
  bool is_list = false;
};
ResultReading read_result(const Requirement& requirement, const AnalysisResults& analysis);
bool is_met(const Requirement& requirement, const ResultReading& reading);
/// Such as "at least 200 N/um wanted". `value_text` gets enough figures that a value that misses does not look equal.
std::string describe_limits(const Requirement& requirement, double value, std::string& value_text);

/// Sets a requirement against the results: its entry in the review's `requirements`, its figure, and any warning.
void judge_requirement(const Requirement& requirement, CaseResults& results);

/// In K: where the scale that a temperature is written in has its zero. A difference of temperatures leaves that out.
double zero_of_scale(const Node& temperature, const std::string& key);
/// The key of `Results::sought_up_to` that tells how far a result was sought, should it be missing.
std::string key_sought_for(const std::string& path);

}  // namespace whorl
