#pragma once

#include <whorl/plugin.h>

#include <array>
#include <complex>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace whorl::test {

/// Keys with their values as a user would write them, without quotes. Commas part the items of a list.
using Keys = std::map<std::string, std::string>;

/// `base`, with `changes` added or put in its place.
Keys with(const Keys& base, Keys changes);

/// One bearing, called through the C interface at the state in its public members. A call that does not succeed
/// throws std::runtime_error with the plugin's message, or with "contact". Copies share the bearing.
class Instance {
 public:
  using Values = std::vector<double>;
  static constexpr int tangents = WHORL_WANT_STIFFNESS | WHORL_WANT_DAMPING;

  struct Network {
    std::vector<WhorlThermalNode> node;
    Values conductances;

    [[nodiscard]] double between(size_t i, size_t j) const { return conductances.at(i * node.size() + j); }
    [[nodiscard]] double heat() const;
  };

  /// Every material that the keys name is `material`.
  Instance(const std::string& type, const Keys& keys, const WhorlMaterial& material = {});

  [[nodiscard]] WhorlResponse evaluate(int wanted = tangents) const;
  [[nodiscard]] std::array<std::complex<double>, 36> impedance(std::complex<double> s) const;
  [[nodiscard]] Network thermal() const;
  [[nodiscard]] std::vector<std::string> warnings() const;
  [[nodiscard]] WhorlProperties properties() const;

  [[nodiscard]] Values steady_inner() const;
  [[nodiscard]] Values inner_rate() const;
  /// Takes `inner` as the guess, and leaves the solution in it.
  WhorlResponse try_step(const Values& known, double weight, int wanted = 0);
  void finish_step(bool accepted) const { plugin_.finish_step(self_.get(), accepted ? 1 : 0); }

  double angle = 0;
  double speed = 0;
  std::array<double, 6> displacement{};
  std::array<double, 6> velocity{};
  Values temperatures;  ///< none if empty, like the next
  Values inner;

 private:
  [[nodiscard]] WhorlState state() const;

  WhorlPlugin plugin_{};
  std::shared_ptr<void> self_;
};

}  // namespace whorl::test
