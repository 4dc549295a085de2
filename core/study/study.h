#pragma once

#include <memory>
#include <string>
#include <vector>

#include "analyses/common/analysis.h"
#include "study/engine.h"

namespace whorl {

/// A case, checked from end to end and ready to run. All calls are collective over the engine's communicator.
class Study {
 public:
  struct Entry {
    std::string name;
    std::string type;
    Job job;
  };

  /// Throws InputError. The mesh suits all of the case's analyses, even if only some of them are then run.
  Study(Case given, Engine& engine);

  [[nodiscard]] System& system() const { return *system_; }
  [[nodiscard]] std::vector<std::string> analysis_names() const { return names_of(entries_); }
  [[nodiscard]] std::string type_of_analysis(const std::string& name) const {
    return std::ranges::find(entries_, name, &Entry::name)->type;
  }

  /// The model, without any analysis.
  [[nodiscard]] CaseResults describe() const;
  /// An analysis that fails gives its cause in place of results.
  AnalysisResults run(const std::string& name);

 private:
  Case case_;
  std::vector<Entry> entries_;
  std::unique_ptr<System> system_;
};

/// Throws what InputError can be found on one rank, before there is a mesh.
void check_without_meshing(const Case& given, Engine& engine);

}  // namespace whorl
