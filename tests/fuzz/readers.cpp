// libFuzzer's entry to the reader that WHORL_READER names. Any input must give a result or an InputError.
#include <cstdint>

#include "input/case/overrides.h"
#include "input/formats/csv_reader.h"
#include "input/formats/frf_reader.h"
#include "input/formats/toml_reader.h"
#include "input/ross/import.h"
#include "input/units.h"
#include "input/variables.h"
#include "linalg/runtime.h"
#include "output/files.h"
#include "plugin/loader.h"
#include "study/study.h"
#include "support/scratch_folder.h"
#include "support/text.h"

namespace {

using namespace whorl;
using File = std::filesystem::path;

void read_quantity(const File& file) {
  const std::string text = read_text_file(file);
  for (const char* unit : {"", "m", "rad/s", "K", "N s/m"}) {
    try {
      to_si(text, unit);
    } catch (const UnitError&) {
      continue;
    }
  }
  Node root;
  apply_override(root, text);
}

Engine& engine() {
  static Engine shared;
  return shared;
}

void read_whole_case(const File& file) { check_without_meshing(Case::read(file), engine()); }

void read_table(const File& file) {
  Warnings warnings;
  read_csv_table(file, engine().loader().load("linear", {}).schema, warnings);
}

void read_sections(const File& file) {
  check_without_meshing(Case::parse("[[shaft]]\nmaterial = 'steel'\nfile = 'input'", file.parent_path()), engine());
}

/// Each line is a variable, named a, b, c and so on.
void read_expressions(const File& file) {
  Node table;
  for (const std::string& line : split(read_text_file(file), '\n')) {
    if (table.items.size() == 26) break;
    table.items.push_back(Node::of_text(line, {file}));
    table.items.back().key = std::string(1, static_cast<char>('a' + table.items.size() - 1));
  }
  InputErrors errors;
  const Variables variables(table, errors);
  for (const char* unit : {"", "m", "rad/s", "K", "Pa"}) {
    try {
      if (!std::isfinite(variables.to_si("= a", unit, {}))) throw std::logic_error("a value is not finite");
    } catch (const UnitError&) {
      continue;
    }
  }
}

void read_measurement(const File& file) {
  Warnings warnings;
  read_receptances(file, {}, warnings);
}

void read_ross(const File& file) {
  const std::string converted = ross::convert(read_text_file(file), "saved").case_text;
  try {
    read_toml(converted, "converted");
  } catch (const InputError& error) {
    throw std::logic_error(error.what());
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, size_t size) {
  static const std::map<std::string, void (*)(const File&)> readers{
      {"quantity", read_quantity}, {"case", read_whole_case},       {"table", read_table},
      {"frf", read_measurement},   {"uff", read_measurement},       {"ross", read_ross},
      {"sections", read_sections}, {"expression", read_expressions}};
  static const Runtime runtime;
  static const ScratchFolder scratch;
  write_file(scratch / "input", {{reinterpret_cast<const char*>(data), size}});
  try {
    readers.at(std::getenv("WHORL_READER"))(scratch / "input");
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
