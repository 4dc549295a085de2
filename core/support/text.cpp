#include "support/text.h"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstring>
#include <fstream>
#include <numeric>

#include "support/errors.h"

namespace whorl {
namespace {

constexpr std::uintmax_t largest_text_file = 16U << 20U;  // bytes

size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (size_t i = 0; i < a.size(); ++i) {
    size_t diagonal = row[0]++;
    for (size_t j = 0; j < b.size(); ++j) {
      const size_t cost = std::min({row[j] + 1, row[j + 1] + 1, diagonal + (a[i] == b[j] ? 0 : 1)});
      diagonal = row[j + 1];
      row[j + 1] = cost;
    }
  }
  return row.back();
}

std::optional<std::string> to_utf8(std::string bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text(3 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  size_t in_left = bytes.size();
  size_t out_left = text.size();
  const size_t status = iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (status == static_cast<size_t>(-1)) return std::nullopt;
  text.resize(text.size() - out_left);
  return text;
}

}  // namespace

std::string trim(std::string_view text) {
  const size_t first = text.find_first_not_of(" \t\r\n");
  if (first == std::string_view::npos) return {};
  return std::string(text.substr(first, text.find_last_not_of(" \t\r\n") - first + 1));
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts(1);
  for (const char c : text) {
    if (c == separator) {
      parts.emplace_back();
    } else {
      parts.back() += c;
    }
  }
  return parts;
}

std::string join(const std::vector<std::string>& words, std::string_view separator) {
  std::string text;
  for (size_t i = 0; i < words.size(); ++i) text.append(i > 0 ? separator : "").append(words[i]);
  return text;
}

std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  size_t done = 0;
  for (size_t at = text.find(from); at != std::string::npos; at = text.find(from, done)) {
    result.append(text.substr(done, at - done)).append(to);
    done = at + from.size();
  }
  return result.append(text.substr(done));
}

double to_figures(double number, int figures) {
  std::array<char, 32> text{};
  const char* end = std::to_chars(text.begin(), text.end(), number, std::chars_format::general, figures).ptr;
  std::from_chars(text.data(), end, number);
  return number;
}

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return number;
}

std::string with_figures(double number, int figures) {
  if (number == 0) return "0";
  const double size = std::abs(number);
  if (!(size >= 1e-5 && size < 1e10)) return fmt::format("{:.{}g}", number, figures);
  const double rounded = *parse_number(fmt::format("{:.{}e}", size, figures - 1));
  std::string text =
      fmt::format("{:.{}f}", rounded, std::max(0, figures - 1 - static_cast<int>(std::floor(std::log10(rounded)))));
  if (text.find('.') != std::string::npos) text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  const size_t whole = std::min(text.find('.'), text.size());
  for (size_t at = whole; whole > 4 && at > 3; at -= 3) text.insert(at - 3, ",");
  return (number < 0 ? "-" : "") + text;
}

std::optional<std::string> probable_meaning(std::string_view word, const std::vector<std::string>& known) {
  if (known.empty()) return std::nullopt;
  const std::string lower = lower_case(word.substr(0, 100));
  const auto distance = [&](const std::string& other) { return edit_distance(lower, lower_case(other)); };
  const std::string& nearest = *std::ranges::min_element(known, {}, distance);
  return distance(nearest) <= std::max<size_t>(1, (lower.size() + 1) / 3) ? std::optional(nearest) : std::nullopt;
}

std::string suggest(std::string_view word, const std::vector<std::string>& known) {
  constexpr size_t longest_list = 12;
  constexpr size_t nearest_count = 4;
  if (known.empty()) return "there are none";
  if (const auto meaning = probable_meaning(word, known)) return "did you mean \"" + *meaning + "\"?";
  if (known.size() <= longest_list) return "expected one of: " + join(known);
  // Names that share a word with it come first, as "outer_diameter" does for "diameter".
  const std::string lower = lower_case(word.substr(0, 100));
  const std::vector<std::string> parts = split(lower, '_');
  std::vector<std::string> nearest = known;
  std::ranges::stable_sort(nearest, {}, [&](const std::string& other) {
    const std::string name = lower_case(other);
    const auto shared = [&](const std::string& part) {
      return part.size() > 2 && name.find(part) != std::string::npos;
    };
    return std::pair(
        -std::ranges::count_if(parts, shared),
        static_cast<double>(edit_distance(lower, name)) / static_cast<double>(std::max(lower.size(), name.size()) + 1));
  });
  nearest.resize(nearest_count);
  return "the nearest names are " + join(nearest);
}

std::optional<std::string> decode_text(const std::string& bytes) {
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) return to_utf8(bytes, "UTF-16");
  if (bytes.size() > 1 && bytes[0] != 0 && bytes[1] == 0) return to_utf8(bytes, "UTF-16LE");
  if (bytes.size() > 1 && bytes[0] == 0 && bytes[1] != 0) return to_utf8(bytes, "UTF-16BE");
  if (auto text = to_utf8(bytes, "UTF-8")) return text->starts_with("\xEF\xBB\xBF") ? text->substr(3) : *text;
  return to_utf8(bytes, "WINDOWS-1252");
}

std::string read_file(const std::filesystem::path& path, size_t max_bytes) {
  const Location where{path.string()};
  std::error_code error;
  if (std::filesystem::is_directory(path, error)) throw InputError(where, "this is a folder; expected a file");
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError(where, std::string("cannot be opened: ") + std::strerror(errno));
  std::string bytes;
  for (std::string chunk(1U << 16U, '\0'); file.read(chunk.data(), chunk.size()) || file.gcount() > 0;) {
    bytes.append(chunk, 0, file.gcount());
    if (bytes.size() > max_bytes)
      throw InputError(where, "is larger than the limit of " + std::to_string(max_bytes >> 20U) + " MiB");
  }
  return bytes;
}

std::string read_text_file(const std::filesystem::path& path) {
  const Location where{path.string()};
  const auto text = decode_text(read_file(path, largest_text_file));
  if (!text || text->find('\0') != std::string::npos) throw InputError(where, "is not a text file");
  return replace_all(replace_all(*text, "\r\n", "\n"), "\r", "\n");
}

}  // namespace whorl
