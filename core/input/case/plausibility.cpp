#include "input/case/plausibility.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "input/variables.h"
#include "support/text.h"

namespace whorl {
namespace {

/// A value of `key` that has no unit and is below `least` was probably meant in the `usual` unit, not in SI.
struct LikelyMistake {
  const char* key;
  double least;
  const char* si;
  const char* usual;
};

constexpr std::array<LikelyMistake, 8> likely_slips{{{"density", 30, "kg/m^3", "g/cm^3"},
                                                     {"youngs_modulus", 1e7, "Pa", "MPa"},
                                                     {"shear_modulus", 1e7, "Pa", "MPa"},
                                                     {"cutting_coefficient", 1e5, "Pa", "MPa"},
                                                     {"radial_coefficient", 1e5, "Pa", "MPa"},
                                                     {"kxx", 5e3, "N/m", "N/um"},
                                                     {"kyy", 5e3, "N/m", "N/um"},
                                                     {"kzz", 5e3, "N/m", "N/um"}}};

/// Returns the largest number without a unit in a value or list, or 0 if there is none.
double largest_bare_number(const Node& node) {
  double largest = node.kind == Node::Kind::number ? node.number : parse_number(node.text).value_or(0);
  try {
    if (node.is_expression()) largest = (node.variables ? *node.variables : Variables()).to_si(node.text, "", {});
  } catch (const std::runtime_error&) {
    largest = 0;  // it has a unit
  }
  for (const Node& item : node.items) largest = std::max(largest, largest_bare_number(item));
  return largest;
}

/// Whether the point in a speed such as "90.000 rpm" is probably a thousands separator.
bool looks_like_thousands(const std::string& text) {
  const size_t point = text.find_first_not_of("0123456789");
  return point >= 1 && point <= 3 && text[0] != '0' && text.size() > point + 4 && text[point] == '.' &&
         text[point + 3] == '0' && lower_case(trim(text.substr(point + 4))) == "rpm";
}

/// Whether a material is used only in massless rings or in layers without stiffness. Its density or modulus is then
/// arbitrary, and is not checked.
bool is_placeholder(const Material& material, const Model& model) {
  bool used = false;
  for (const Body& body : model.bodies) {
    for (const auto* rings : {&body.sections, &body.layers}) {
      for (const Section& ring : *rings) {
        if (ring.material.name != material.name) continue;
        if (!ring.massless && ring.stiffness_share > 0) return false;
        used = true;
      }
    }
  }
  return used;
}

/// Checks a material by its speed of sound, sqrt(E / density). In spindle materials this lies between 1,200 m/s (lead)
/// and 18,000 m/s (diamond), so a value well outside that range shows a wrong unit in E or in the density.
void warn_of_material(const Node& table, const Material& material, Warnings& warnings) {
  const auto is_real = [](double square) { return square >= 1e3 * 1e3 && square <= 2e4 * 2e4; };
  const double square = material.youngs_modulus / material.density;
  if (is_real(square)) return;
  struct Guess {
    const char* key;
    const char* unit;
    double factor;  ///< on the square of the speed
  };
  constexpr std::array<Guess, 5> guesses{{{"youngs_modulus", "psi", 6894.757},
                                          {"youngs_modulus", "MPa", 1e6},
                                          {"density", "g/cm^3", 1e-3},
                                          {"density", "lb/in^3", 1 / 27679.9},
                                          {"density", "kg/mm^3", 1e-9}}};
  std::string advice = "check their units";
  for (const auto& [key, unit, factor] : guesses) {
    const Node* value = table.find(key);
    if (value == nullptr || value->kind != Node::Kind::number || !is_real(factor * square)) continue;
    advice = fmt::format(R"(a bare number is in SI units, so {} may be meant as "{:g} {}")", key, value->number, unit);
    break;
  }
  warnings.add(
      fmt::format("{}: the youngs_modulus and density of \"{}\" give a speed of sound of {:.3g} m/s, where metals and "
                  "ceramics have 1,200 to 18,000 m/s; {}",
                  (table.find("youngs_modulus") != nullptr ? table.find("youngs_modulus")->where : table.where).text(),
                  material.name, std::sqrt(square), advice));
}

/// Checks that the polar inertia is at most twice the diametral inertia. A flat disk reaches this limit, and no body of
/// revolution exceeds it.
void warn_of_inertia(const std::string& name, const Location& where, const MassProperties& part, Warnings& warnings) {
  constexpr double rounding = 1.05;       // allows for two values that are each rounded to two digits
  constexpr double largest_gyration = 5;  // m; a thousand times too large if kg mm^2 was meant
  if (part.polar_inertia > 2 * rounding * part.diametral_inertia) {
    warnings.add(
        fmt::format("{}: \"{}\" has a polar_inertia of {:.4g} kg m^2, more than twice its diametral_inertia of {:.4g} "
                    "kg m^2, which no real body has; its gyroscopic effect is overestimated",
                    where.text(), name, part.polar_inertia, part.diametral_inertia));
  }
  const double gyration = std::sqrt(std::max(part.polar_inertia, part.diametral_inertia) / part.mass);
  if (part.mass > 0 && gyration > largest_gyration) {
    warnings.add(
        fmt::format("{}: the mass and inertia of \"{}\" give a radius of gyration of {:.3g} m; check the units of "
                    "polar_inertia and diametral_inertia",
                    where.text(), name, gyration));
  }
}

}  // namespace

void warn_of_impossible_values(const Node& root, Model& model) {
  for (const auto& [name, material] : model.materials) {
    const Node* table = root.find("materials") != nullptr ? root.find("materials")->find(name) : nullptr;
    if (table != nullptr && !is_placeholder(material, model)) warn_of_material(*table, material, model.warnings);
  }
  for (const Body& body : model.bodies) {
    if (body.given_mass) warn_of_inertia(body.name, body.where, *body.given_mass, model.warnings);
  }
  for (const Disk& disk : model.disks)
    warn_of_inertia(disk.name, disk.where, {disk.mass, disk.polar_inertia, disk.diametral_inertia}, model.warnings);
}

void warn_of_implausible_units(const Node& node, Warnings& warnings) {
  const auto warn = [&](const std::string& doubt) { warnings.add(node.where.text() + ": " + doubt); };
  for (const auto& [key, least, si, usual] : likely_slips) {
    const double number = node.key == key && node.kind != Node::Kind::table ? largest_bare_number(node) : 0;
    if (number > 0 && number < least)
      warn(fmt::format(R"({0} is read as {1} {2}, since it has no unit; write "{1} {3}" or "{1} {2}")", key, number, si,
                       usual));
  }
  const bool is_ring_size = node.key == "outer_diameter" || node.key == "length";
  if (const double size = is_ring_size ? largest_bare_number(node) : 0; size > (node.key == "length" ? 20 : 3))
    warn(fmt::format(R"({0} is read as {1} m, since it has no unit; write "{1} mm" or "{1} m")", node.key, size));
  if (!node.doubt.empty()) warnings.add(node.doubt);
  if (node.kind == Node::Kind::text && looks_like_thousands(node.text))
    warn(fmt::format("the point in \"{}\" is read as marking decimals, not thousands", node.text));
  for (const Node& item : node.items) {
    if (item.key != "variables") warn_of_implausible_units(item, warnings);
  }
}

}  // namespace whorl
