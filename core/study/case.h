#pragma once

#include <filesystem>
#include <string>

#include "model/node.h"

namespace whorl {

/// A case as it was written, before it is checked. Nothing here is collective, and everything throws InputError.
struct Case {
  Node root;
  std::filesystem::path file;                 ///< messages name it, and the case's paths count from its folder
  std::shared_ptr<const std::string> text{};  ///< that `root` was read from, before any change to its keys

  static Case read(const std::filesystem::path& file);
  /// From TOML text, whose paths count from `folder`.
  static Case parse(const std::string& text, const std::filesystem::path& folder = ".");

  /// A copy with one key changed, as `--set KEY=VALUE` changes it.
  [[nodiscard]] Case with(const std::string& key, const std::string& value) const;
  /// A copy that has these analyses alone, so that its mesh suits no other, and no requirements.
  [[nodiscard]] Case with_only(const std::string& analysis) const { return with_only(std::vector{analysis}); }
  [[nodiscard]] Case with_only(const std::vector<std::string>& analyses) const;
};

}  // namespace whorl
