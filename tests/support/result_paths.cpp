#include "support/result_paths.h"

#include "study/review/result_paths.h"

namespace whorl::test {
namespace {

/// Also gives `model` the probes and bearings that the results name. The first item of a list stands for the rest.
void collect_paths(const Value& value, const std::string& path, Model& model, std::vector<std::string>& paths) {
  if (value.kind() == Value::Kind::number) paths.push_back(path.substr(1));
  if (value.kind() == Value::Kind::list && !value.items().empty())
    collect_paths(value.at(0), path + ".0", model, paths);
  const std::string prefix = path + ".";
  for (const std::string& key : value.keys()) {
    if (path.ends_with(".probes")) model.probes.emplace_back().name = key;
    if (path.ends_with(".bearings")) model.bearings.emplace_back().name = key;
    collect_paths(value.at(key), prefix + key, model, paths);
  }
}

}  // namespace

std::vector<std::string> refused_result_paths(const Value& analysis) {
  Model model;
  std::vector<std::string> paths;
  collect_paths(analysis, "", model, paths);
  std::erase_if(
      paths, [&](const std::string& path) { return !fault_in_result_path(analysis.at("type").text(), path, model); });
  return paths;
}

}  // namespace whorl::test
