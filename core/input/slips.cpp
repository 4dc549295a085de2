#include "input/slips.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "support/text.h"

namespace whorl {
namespace {

/// A bare number below `least` is probably in the `usual` unit.
struct LikelySlip {
  const char* key;
  double least;
  const char* si;
  const char* usual;
};

constexpr std::array<LikelySlip, 8> likely_slips{{{"density", 30, "kg/m^3", "g/cm^3"},
                                                  {"youngs_modulus", 1e7, "Pa", "MPa"},
                                                  {"shear_modulus", 1e7, "Pa", "MPa"},
                                                  {"cutting_coefficient", 1e5, "Pa", "MPa"},
                                                  {"radial_coefficient", 1e5, "Pa", "MPa"},
                                                  {"kxx", 5e3, "N/m", "N/um"},
                                                  {"kyy", 5e3, "N/m", "N/um"},
                                                  {"kzz", 5e3, "N/m", "N/um"}}};

/// The largest of a number or a list of them; 0 if none is bare.
double largest_bare_number(const Node& node) {
  double largest = node.kind == Node::Kind::number ? node.number : 0;
  for (const Node& item : node.items) largest = std::max(largest, largest_bare_number(item));
  return largest;
}

/// Such as "90.000 rpm".
bool looks_like_thousands(const std::string& text) {
  const size_t point = text.find_first_not_of("0123456789");
  return point >= 1 && point <= 3 && text[0] != '0' && text.size() > point + 4 && text[point] == '.' &&
         text[point + 3] == '0' && lower_case(trim(text.substr(point + 4))) == "rpm";
}

}  // namespace

void warn_of_slips(const Node& node, Warnings& warnings) {
  const auto warn = [&](const std::string& doubt) { warnings.add(node.where.text() + ": " + doubt); };
  for (const auto& [key, least, si, usual] : likely_slips) {
    const double number = node.key == key && node.kind != Node::Kind::table ? largest_bare_number(node) : 0;
    if (number > 0 && number < least)
      warn(fmt::format(R"({0} is read as {1} {2}, since it has no unit; write "{1} {3}" or "{1} {2}")", key, number, si,
                       usual));
  }
  if (node.kind == Node::Kind::text && looks_like_thousands(node.text))
    warn(fmt::format("the point in \"{}\" is read as marking decimals, not thousands", node.text));
  for (const Node& item : node.items) warn_of_slips(item, warnings);
}

}  // namespace whorl
