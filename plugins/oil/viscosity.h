#pragma once

#include <functional>
#include <whorl/plugin.hpp>

namespace whorl::film {

/// The dynamic viscosity of an oil as a function of temperature.
class ViscosityLaw {
 public:
  static void declare(plugin::Schema& schema);
  ViscosityLaw(const plugin::Parameters& parameters, double density);

  /// The viscosity in Pa s, at a temperature in K.
  [[nodiscard]] double at(double temperature) const { return law_(temperature); }
  [[nodiscard]] bool is_constant() const { return is_constant_; }

  static constexpr double coldest = 233.15;  ///< K: the laws are used from `coldest` to `hottest`
  static constexpr double hottest = 523.15;

 private:
  std::function<double(double)> law_;
  bool is_constant_;
};

}  // namespace whorl::film
