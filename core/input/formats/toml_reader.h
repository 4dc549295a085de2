#pragma once

#include <filesystem>
#include <string>

#include "model/node.h"

namespace whorl {

/// Throws InputError, with the line, where the text is not TOML.
Node read_toml(const std::string& text, const std::string& file);

/// Parses `text` as a TOML value. Invalid TOML, such as `12 um` after the shell removed its quotes, becomes a string.
Node read_toml_value(const std::string& text, const Location& where);

}  // namespace whorl
