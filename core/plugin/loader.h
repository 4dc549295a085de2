#pragma once

#include <whorl/plugin.h>

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "input/schema.h"
#include "support/errors.h"

namespace whorl {

/// A loaded plugin. Its library stays loaded until the process ends.
struct BearingType {
  WhorlPlugin callbacks{};  ///< those that an older plugin lacks are null
  Schema schema;
  std::filesystem::path file;
};

std::filesystem::path own_plugin_folder();

/// Finds bearing types as files named TYPE.so: in the given folders, then in WHORL_PLUGIN_PATH, then among Whorl's
/// own. A case file gives a type's name alone, and so cannot choose a path to load code from.
class PluginLoader {
 public:
  explicit PluginLoader(const std::vector<std::string>& folders = {});

  [[nodiscard]] std::vector<std::string> names() const;
  /// Throws InputError at `where` for a type that is unknown, or whose library is no plugin of this Whorl.
  const BearingType& load(const std::string& name, const Location& where);

 private:
  std::map<std::string, std::filesystem::path> files_;
  std::map<std::string, BearingType> loaded_;
};

}  // namespace whorl
