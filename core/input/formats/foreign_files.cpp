#include "input/formats/foreign_files.h"

#include <fmt/core.h>

#include <algorithm>
#include <fstream>

#include "input/formats/toml_reader.h"
#include "support/text.h"

namespace whorl {
namespace {

/// Only a regular file is looked at beforehand, since a pipe can be read once.
std::string start_of(const std::filesystem::path& path) {
  if (std::error_code ignored; !std::filesystem::is_regular_file(path, ignored)) return "";
  std::string start(64, '\0');
  start.resize(std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start)).gcount());
  return start;
}

[[noreturn]] void advise_import(const std::filesystem::path& path, const char* what, const char* more = "") {
  throw InputError({path}, fmt::format("this is {}, not a case; convert it with: whorl import {} -o CASE.toml{}", what,
                                       path.string(), more));
}

}  // namespace

void refuse_workbook(const std::filesystem::path& path) {
  const std::string start = start_of(path);
  if (start.starts_with("PK\x03\x04") || start.starts_with("\xD0\xCF\x11\xE0"))
    throw InputError(
        {path},
        "this is an Excel workbook or another packed file, which Whorl does not read; save each sheet as CSV, and "
        "name it with file = \"NAME.csv\" in a [[shaft]], [[bearing]] or [[analysis.measured]] table. For a workbook "
        "of ROSS, save the rotor from ROSS and use whorl import");
}

Node read_case_file(const std::filesystem::path& path, std::string& text) {
  refuse_workbook(path);
  const std::string start = trim(start_of(path));
  if (start.starts_with("ISO-10303-21"))
    advise_import(path, "a STEP file", ", or name it with mesh = \"FILE\" under [rotor] in a case");
  if (start.starts_with("$MeshFormat"))
    throw InputError({path}, "this is a Gmsh mesh, not a case; name it with mesh = \"FILE\" under [rotor] in a case");
  if (start.starts_with('{')) advise_import(path, "a JSON file, as ROSS saves a model");
  Node root;
  try {
    text = read_text_file(path);
    root = read_toml(text, path.string());
  } catch (const InputError&) {
    if (start.empty() || lower_case(path.extension().string()) != ".csv") throw;
    throw InputError({path},
                     "this is a table, not a case; name it with file = \"NAME.csv\" in a [[shaft]], [[bearing]] or "
                     "[[analysis.measured]] table");
  }
  const auto is_of_ross = [](const Node& item) {
    return item.key == "ross_version" || item.key.starts_with("ShaftElement");
  };
  if (std::ranges::any_of(root.items, is_of_ross)) advise_import(path, "a model that ROSS saved");
  return root;
}

}  // namespace whorl
