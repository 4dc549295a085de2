#pragma once

#include <filesystem>
#include <optional>

#include "results/results.h"
#include "support/communicator.h"

namespace whorl {

/// The folder that a run writes into. Results go to a staging folder, and are moved in only when they are complete. The
/// only files ever deleted are results of an earlier run that a successful run replaces. Any other file that is in the
/// way, or could be mistaken for a new result, moves to earlier/N/. All calls are collective.
class ResultsFolder {
 public:
  /// Throws InputError if the folder cannot be written, or another run is using it.
  ResultsFolder(std::filesystem::path folder, const Communicator& comm);
  ~ResultsFolder();
  ResultsFolder(const ResultsFolder&) = delete;
  ResultsFolder& operator=(const ResultsFolder&) = delete;

  /// Writes the results. On the first rank, returns the folder to which earlier files were moved, if any were.
  std::optional<std::filesystem::path> write(const CaseResults& results, bool keep_earlier, bool with_report = true);

 private:
  void claim();
  void stage(const CaseResults& results, bool with_report) const;
  [[nodiscard]] std::optional<std::filesystem::path> move_in(bool keep_earlier) const;

  std::filesystem::path folder_;
  std::filesystem::path staging_;
  Communicator comm_;
  int lock_ = -1;
};

}  // namespace whorl
