#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace whorl {

std::string trim(std::string_view text);
std::string lower_case(std::string_view text);
std::vector<std::string> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& words, std::string_view separator = ", ");
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);

/// The number that makes up the whole of `text`, whatever the locale.
std::optional<double> parse_number(std::string_view text);
/// The nearest number with this many significant decimal figures.
double to_figures(double number, int figures);

/// A number to this many significant figures, as people write it: 38,400 and 0.0125, with an exponent only for a very
/// large or small one.
std::string with_figures(double number, int figures = 3);

/// The one of `known` that `word` is probably a misspelling of.
std::optional<std::string> probable_meaning(std::string_view word, const std::vector<std::string>& known);
/// The tail of a message about an unknown word: its probable meaning, or all of a short list, or the nearest of a long
/// one.
std::string suggest(std::string_view word, const std::vector<std::string>& known);

/// As UTF-8, from UTF-8, UTF-16 or Windows-1252.
std::optional<std::string> decode_text(const std::string& bytes);
/// These two throw InputError.
std::string read_file(const std::filesystem::path& path, size_t max_bytes);
std::string read_text_file(const std::filesystem::path& path);

}  // namespace whorl
