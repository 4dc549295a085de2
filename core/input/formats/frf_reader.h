#pragma once
#include <filesystem>
#include <string>
#include <vector>

#include "model/receptance.h"
#include "support/warnings.h"

namespace whorl {

/// Information that the user gives where a file lacks it.
struct FrfHints {
  std::string unit{};
  std::vector<std::string> columns{};  ///< of a table, in place of its headings
};

/// Every frequency response function in a universal file (dataset 58, text or binary). Throws InputError.
std::vector<Receptance> read_uff(const std::filesystem::path& path, const FrfHints& hints, Warnings& warnings);
/// Reads every frequency response function in a text table, which may have any lines above it.
std::vector<Receptance> read_frf_table(const std::filesystem::path& path, const FrfHints& hints, Warnings& warnings);
/// Reads a universal file or a text table, and detects the format from the start of the file.
std::vector<Receptance> read_receptances(const std::filesystem::path& path, const FrfHints& hints, Warnings& warnings);

}  // namespace whorl
