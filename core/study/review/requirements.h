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

/// Reads `[[requirement]]`, and checks each path against the types of the analyses, which are given by name.
std::vector<Requirement> read_requirements(const Node& root, const Model& model,
                                           const std::map<std::string, std::string>& types, InputErrors& errors);

/// Sets a requirement against the results: its entry in the review's `requirements`, its figure, and any warning.
void judge_requirement(const Requirement& requirement, CaseResults& results);

}  // namespace whorl
