#pragma once

#include <string>
#include <vector>

#include "input/fields.h"
#include "input/input_errors.h"
#include "model/model.h"

/// Helpers shared by the readers of bodies and parts.
namespace whorl {

struct NamedTable {
  std::string name;
  const Node* table;
  std::string path;  ///< as in "bearing.front"
};

/// The `[[key]]` tables of a case, whose names are checked to be distinct.
std::vector<NamedTable> tables_of(const Node& root, const std::string& key);

/// Calls `read` for each of those tables, even after an error in one, and says whether all succeeded.
bool for_each_table(const Node& root, const std::string& key, InputErrors& errors,
                    const std::function<void(const NamedTable&)>& read);

/// The `[[KEY]]` tables within a table, where KEY is the schema's name.
std::vector<Fields> fields_of_tables(const Fields& fields, const Schema& schema);
/// The file that `key` names, relative to the case; it must exist.
std::filesystem::path read_path(const Fields& fields, const std::string& key, const Model& model);

using OptionalSix = std::array<std::optional<double>, 6>;
/// Reads six optional components from a table such as `{ x = "2 um" }`. `units` holds the unit of the first three names
/// and that of the last three.
OptionalSix read_six(const Fields& fields, const std::string& key, const std::array<const char*, 6>& names,
                     const std::array<const char*, 2>& units);

/// The index of the body that `key` names.
int read_body(const Fields& fields, const std::string& key, const Model& model);

const Material& read_material(const Fields& fields, const std::string& key, const Model& model);

/// The place given by `key` and `body`, checked to lie on that body.
Place read_place(const Fields& fields, const Model& model, const std::string& key = "at");

/// Reads `at`, `body`, `seat` and `stand_off`, as far as the table has them.
void read_seat_and_place(const Fields& fields, const Model& model, Part& part);

/// Returns the place at `z` on the body with this index. Throws InputError at `key` if `z` lies beyond the body's ends.
Place place_on(int body, double z, const Fields& fields, const std::string& key, const Model& model);

}  // namespace whorl
