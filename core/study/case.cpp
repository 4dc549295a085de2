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

Case Case::read(const std::filesystem::path& file) { return with_shaft_tables({read_case_file(file), file}); }

Case Case::parse(const std::string& text, const std::filesystem::path& folder) {
  const std::filesystem::path file = folder / "case.toml";
  return with_shaft_tables({read_toml(text, file), file});
}

Case Case::with(const std::string& key, const std::string& value) const {
  Case changed = *this;
  apply_override(changed.root, key + "=" + value);
  return changed;
}

Case Case::with_only(const std::string& analysis) const {
  Case changed = *this;
  std::erase_if(changed.root.items, [](const Node& item) { return item.key == "requirement"; });
  const auto list = std::ranges::find(changed.root.items, "analysis", &Node::key);
  if (list != changed.root.items.end()) resolve_likes(*list);  // the others are about to go
  for (size_t index = 0; list != changed.root.items.end() && index < list->items.size(); ++index) {
    if (item_name(*list, index) != analysis) continue;
    list->items = {Node(list->items[index])};
    return changed;
  }
  throw InputError({file}, "the case has no analysis named \"" + analysis + "\"");
}

}  // namespace whorl
