#pragma once

#include <filesystem>
#include <initializer_list>
#include <string>
#include <string_view>

namespace whorl {

/// Throws SolveError, with the system's reason, if not all of it reaches the disk.
void write_file(const std::filesystem::path& path, std::initializer_list<std::string_view> parts, bool append = false);

/// Makes a file and its folders, or else leaves none. Throws InputError if it exists, or cannot be written.
void write_new_file(const std::filesystem::path& path, std::string_view text);

/// One of the files in the installation's share/whorl.
std::string read_resource(const std::string& name);

/// A name from a case as part of a file's name: characters that file systems or XML treat specially become %XX.
std::string file_name_for(std::string_view name);

}  // namespace whorl
