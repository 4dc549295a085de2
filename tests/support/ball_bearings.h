#pragma once

#include <whorl/plugin.h>

#include <array>
#include <map>
#include <memory>

#include "support/cases.h"

/// The ball bearing that the tests share: 70 mm bore, steel, 15 deg, clamped at 700 N.
namespace whorl::test::ball {

inline constexpr int count = 21;
inline constexpr double diameter = 0.011906;
inline constexpr double pitch = 0.09;
inline constexpr double free_angle = pi / 12;
inline constexpr double conformity = 0.52;
inline constexpr double modulus = 208e9;
inline constexpr double density = 7850;
inline constexpr double expansion = 11.5e-6;
inline constexpr double conductivity = 45;
inline constexpr double specific_heat = 470;
inline constexpr double cold = 293.15;

/// Keys with their values as a user would write them, without quotes.
using Keys = std::map<std::string, std::string>;

/// `base`, with `changes` added or put in its place.
Keys with(const Keys& base, Keys changes);

inline const Keys friction{{"kinematic_viscosity", "15 cSt"}, {"viscous_factor", "1"}, {"static_rating", "46 kN"}};
inline const Keys envelope{{"bore", "70 mm"}, {"outer_diameter", "110 mm"}, {"width", "20 mm"}};
inline const Keys on_spring{{"preload_type", "spring"}};

/// `steel` and `ceramic`; the latter has no thermal properties.
std::string materials();
std::string bearing(const Keys& changes = {});
/// A case of the bearing alone at this speed in rad/s; `more` holds further keys of its analysis.
std::string alone(const Keys& changes = {}, double speed = 0, const std::string& more = "");

inline double output(const Value& result, const std::string& name) { return number(result, "outputs." + name); }

/// The all-steel bearing, called through the C interface.
class Instance {
 public:
  static constexpr size_t nodes = 5;
  using Temperatures = std::array<double, nodes>;

  struct Network {
    std::array<WhorlThermalNode, nodes> node{};
    std::array<double, nodes * nodes> conductances{};

    [[nodiscard]] double between(size_t i, size_t j) const { return conductances.at(i * nodes + j); }
    [[nodiscard]] double heat() const;
  };

  explicit Instance(const Keys& changes = {});

  /// These three throw std::runtime_error with the plugin's message.
  [[nodiscard]] WhorlResponse evaluate() const;
  [[nodiscard]] Network thermal() const;
  [[nodiscard]] std::vector<std::string> warnings() const;
  [[nodiscard]] WhorlProperties properties() const;

  double speed = 0;
  std::array<double, 6> displacement{};
  std::array<double, 6> velocity{};
  Temperatures temperatures{cold, cold, cold, cold, cold};

 private:
  [[nodiscard]] WhorlState state() const;

  WhorlPlugin plugin_{};
  std::shared_ptr<void> self_;
};

}  // namespace whorl::test::ball
