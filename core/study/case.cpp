#include "study/case.h"

#include <algorithm>

#include "input/case/overrides.h"
#include "input/case/resolve.h"
#include "input/case/shaft_table.h"
#include "input/formats/foreign_files.h"
#include "input/formats/toml_reader.h"

namespace whorl {

namespace {

/// The rows of a shaft table are read at once, so that `--set` and sweeps can name them.
Case with_shaft_tables(Case given) {
  include_shaft_tables(given.root, given.file);
  return given;
}

}  // namespace

Case Case::read(const std::filesystem::path& file) {
  const auto text = std::make_shared<std::string>();
  return with_shaft_tables({read_case_file(file, *text), file, text});
}

Case Case::parse(const std::string& text, const std::filesystem::path& folder) {
  const std::filesystem::path file = folder / "case.toml";
  return with_shaft_tables({read_toml(text, file), file, std::make_shared<std::string>(text)});
}

Case Case::with(const std::string& key, const std::string& value) const {
  Case changed = *this;
  apply_override(changed.root, key + "=" + value);
  return changed;
}

Case Case::with_only(const std::vector<std::string>& analyses) const {
  Case changed = *this;
  std::erase_if(changed.root.items, [](const Node& item) { return item.key == "requirement"; });
  const auto list = std::ranges::find(changed.root.items, "analysis", &Node::key);
  if (list != changed.root.items.end()) resolve_likes(*list);  // the others are about to go
  std::vector<std::string> names;
  for (size_t i = 0; list != changed.root.items.end() && i < list->items.size(); ++i)
    names.push_back(item_name(*list, i));
  for (const std::string& name : analyses) {
    if (std::ranges::count(names, name) == 0)
      throw InputError({file}, "the case has no analysis named \"" + name + "\"");
  }
  for (size_t i = names.size(); i-- > 0;) {
    if (std::ranges::count(analyses, names[i]) == 0) list->items.erase(list->items.begin() + static_cast<long>(i));
  }
  return changed;
}

}  // namespace whorl
