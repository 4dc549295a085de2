#pragma once

#include <memory>
#include <string>
#include <vector>

#include "analyses/common/analysis.h"
#include "study/engine.h"
#include "study/review/requirements.h"

namespace whorl {

/// A case, checked from end to end and ready to run. All calls are collective over the engine's communicator.
class Study {
 public:
  struct Entry {
    std::string name;
    std::string type;
    Job job;
    std::string purpose;
  };

  /// Throws InputError. The mesh suits all of the case's analyses, even if only some of them are then run.
  Study(const Case& given, Engine& engine);
  /// For a study that reads only numbers from one case after another. Its system is kept in `reusable`, and is the one
  /// that is there already if that can adopt the case.
  Study(const Case& given, Engine& engine, std::shared_ptr<System>& reusable);

  [[nodiscard]] System& system() const { return *system_; }
  [[nodiscard]] std::vector<std::string> analysis_names() const { return names_of(entries_); }
  [[nodiscard]] std::string type_of_analysis(const std::string& name) const {
    return std::ranges::find(entries_, name, &Entry::name)->type;
  }

  /// The model, without any analysis.
  [[nodiscard]] CaseResults describe() const;
  /// An analysis that fails gives its cause in place of results.
  AnalysisResults run(const std::string& name);
  [[nodiscard]] const std::vector<Requirement>& requirements() const { return requirements_; }
  /// The drawing and the list of inputs.
  [[nodiscard]] ReportExtras report_extras(PluginLoader& loader) const;

 private:
  void set_up(const Case& given, Engine& engine, std::shared_ptr<System>& reusable);

  Node resolved_;
  std::vector<Entry> entries_;
  std::vector<Requirement> requirements_;
  std::shared_ptr<System> system_;
};

/// Throws what InputError can be found on one rank, before there is a mesh.
void check_without_meshing(const Case& given, Engine& engine);

}  // namespace whorl
