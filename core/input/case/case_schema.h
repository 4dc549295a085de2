#pragma once

#include <vector>

#include "input/schema.h"

namespace whorl {

/// The schemas of a case file's tables. Analyses and bearing types are not included, since they declare their own.
const std::vector<Schema>& case_schemas();
const Schema& case_schema(std::string_view name);

/// The newest case format that this release reads.
inline constexpr int case_format = 1;
/// The most `[[shaft]]` tables, and the most `[[layer]]` tables, in a case.
inline constexpr size_t max_sections = 2000;

/// Declares a position or length along the axis, limited to a range that is plausible for a machine.
Parameter& add_length(Schema& schema, const std::string& key, const std::string& help);
/// Limits a speed or frequency to a plausible range.
Parameter& limit_rate(Parameter& parameter);

}  // namespace whorl
