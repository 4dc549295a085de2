#include "support/ball_bearings.h"

#include <fmt/core.h>

namespace whorl::test::ball {
namespace {

Keys usual() {
  return {{"balls", std::to_string(count)},
          {"ball_diameter", fmt::format("{}", diameter)},
          {"pitch_diameter", fmt::format("{}", pitch)},
          {"contact_angle", fmt::format("{} rad", free_angle)},
          {"inner_conformity", fmt::format("{}", conformity)},
          {"outer_conformity", fmt::format("{}", conformity)},
          {"ring_material", "steel"},
          {"ball_material", "steel"},
          {"pushes", "-z"},
          {"preload", "700"}};
}

}  // namespace

std::string materials() {
  return fmt::format(
      "[materials.ceramic]\ndensity = 3200\nyoungs_modulus = 315e9\npoisson_ratio = 0.26\n"
      "[materials.steel]\ndensity = {}\nyoungs_modulus = {}\npoisson_ratio = 0.3\nthermal_expansion = {}\n",
      density, modulus, expansion);
}

std::string bearing(const Keys& changes) {
  std::string text = "[[bearing]]\ntype = 'ball_bearing'\n";
  for (const auto& [key, value] : with(usual(), changes)) {
    const bool bare = value == "true" || value[0] == '[' || value.find_first_not_of("0123456789.") == std::string::npos;
    text += key + " = " + (bare ? value : "'" + value + "'") + "\n";
  }
  return text;
}

std::string alone(const Keys& changes, double speed, const std::string& more) {
  return materials() + bearing(changes) + analysis("bearing", fmt::format("speed = '{} rad/s'\n{}", speed, more));
}

Instance instance(const Keys& changes) {
  Instance one("ball_bearing", with(usual(), changes),
               {sizeof(WhorlMaterial), density, modulus, 0.3, expansion, conductivity, specific_heat});
  one.temperatures.assign(node_count, cold);
  return one;
}

}  // namespace whorl::test::ball
