#pragma once

#include <string>

#include "input/schema.h"

namespace whorl {

/// A schema's keys with their units, defaults and limits, for the terminal and as a Markdown table.
std::string schema_as_text(const Schema& schema);
std::string schema_as_markdown(const Schema& schema);

}  // namespace whorl
