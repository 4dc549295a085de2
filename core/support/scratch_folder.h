#pragma once

#include <cstdlib>
#include <filesystem>
#include <string>

#include "support/errors.h"

namespace whorl {

/// A new, private, temporary folder that goes with its owner.
class ScratchFolder {
 public:
  ScratchFolder() {
    std::string pattern = std::filesystem::temp_directory_path() / "whorl-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr) throw SolveError("cannot make the temporary folder " + pattern);
    folder_ = pattern;
  }
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  [[nodiscard]] std::filesystem::path operator/(const std::string& name) const { return folder_ / name; }

 private:
  std::filesystem::path folder_;
};

}  // namespace whorl
