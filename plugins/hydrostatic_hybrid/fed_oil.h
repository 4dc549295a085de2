#pragma once

#include "oil/oil.h"

namespace whorl::film {

/// An oil with the restrictors that feed it, and with its inertia.
class FedOil final : public Oil {
 public:
  static void declare(plugin::Schema& schema);
  explicit FedOil(const plugin::Parameters& parameters);

  [[nodiscard]] Flow flow_through(const Passage& passage, double from, double to, double gap) const override;
  [[nodiscard]] double inertia(double gap, double sliding) const override;

  [[nodiscard]] bool is_fed() const { return restrictor_ != Restrictor::none; }
  /// The Reynolds number in a capillary that feeds a recess at this gauge pressure. It is 0 for other restrictors.
  [[nodiscard]] double capillary_reynolds_number(double recess_pressure) const;

  bool has_inertia;
  double rim_loss;  ///< the drop in pressure at the rim of a recess, over the squared velocity on the land

 private:
  enum class Restrictor { none, orifice, capillary };

  Restrictor restrictor_ = Restrictor::none;
  double restrictor_diameter_ = 0;
  double restrictor_gain_ = 0;  ///< Q / dp for a capillary, and Q / sqrt(dp) for an orifice
};

}  // namespace whorl::film
