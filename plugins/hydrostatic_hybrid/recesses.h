#pragma once

#include "film/network.h"

namespace whorl::film {

/// Equal recesses, evenly spaced around the axis and centred across the film. Without a feed they are grooves at
/// ambient pressure.
class Recesses {
 public:
  static void declare(plugin::Schema& schema);
  /// Refuses recesses that overlap or leave the surface.
  Recesses(const plugin::Parameters& parameters, const Surface& surface, bool is_fed);

  /// Builds the film's network, with a passage from the supply to each fed recess. See FedOil for `rim_loss`.
  [[nodiscard]] Network network(int division, double rim_loss) const;

  [[nodiscard]] int count() const { return count_; }
  /// The depth of the recesses. It is infinite if each recess has a uniform pressure.
  [[nodiscard]] double depth() const { return depth_; }
  [[nodiscard]] bool is_shallow() const;
  /// The volume that each recess stores for a rise in its pressure, in m^3/Pa; 0 if the oil is incompressible.
  [[nodiscard]] double capacity() const { return capacity_; }

 private:
  void read_feed_patch(const plugin::Parameters& parameters);
  void read_capacity(const plugin::Parameters& parameters);
  void mark_rims(Network& net, double rim_loss) const;
  [[nodiscard]] Grid grid(int division) const;
  [[nodiscard]] bool is_ring() const { return arc_ == 2 * pi; }
  [[nodiscard]] double middle() const { return (surface_.start + surface_.end) / 2; }
  [[nodiscard]] double middle_radius() const { return surface_.radius_at(middle()); }
  /// Centres a rectangle of size `arc` by `length` on each recess. Returns the index of the recess whose rectangle
  /// contains the position (`angle`, `across`), edges included, or -1 if there is none.
  [[nodiscard]] int holding(double angle, double across, double arc, double length) const;

  Surface surface_;
  bool is_fed_;
  int count_;
  double first_angle_ = 0;
  double arc_ = 0;
  double length_ = 0;
  double depth_;
  double feed_side_ = 0;
  double capacity_ = 0;
};

}  // namespace whorl::film
