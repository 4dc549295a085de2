#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "input/schema.h"
#include "model/node.h"
#include "support/warnings.h"

/// Tables whose headings are keys of a schema, each with an optional unit: "kxx [N/um]". The units may also have a row
/// of their own. Cells are separated by commas, semicolons or tabs; with the last two, a decimal comma is accepted.
/// Lines above the headings, notes below the data, empty rows and `#` comments are skipped, and other columns are
/// skipped with a warning.
namespace whorl {

struct CsvColumn {
  std::string key;
  std::vector<double> values;  ///< SI
  Location heading;
  bool has_unit = true;
};

/// Reads a column for each of the schema's `numbers` keys that the table has.
std::vector<CsvColumn> read_csv_table(const std::filesystem::path& path, const Schema& schema, Warnings& warnings);

/// Reads each row as a table of a case file, with a key for each cell that is not empty. There is at least one.
std::vector<Node> read_csv_rows(const std::filesystem::path& path, const Schema& schema, Warnings& warnings);

}  // namespace whorl
