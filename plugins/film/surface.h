#pragma once

#include <whorl/plugin.hpp>

#include "film/basics.h"

namespace whorl::film {

/// The surface that a film covers. A position on it has two coordinates: the angle from x towards y, and `across`. On a
/// journal, `across` is z measured from the bearing's centre. On a thrust pad, it is the radius.
struct Surface {
  static void declare(plugin::Schema& schema);
  /// For a type of bearing that is always a journal.
  static void declare_journal(plugin::Schema& schema);
  explicit Surface(const plugin::Parameters& parameters);

  [[nodiscard]] double width() const { return end - start; }
  [[nodiscard]] bool is_disc() const { return !is_journal && start == 0; }
  [[nodiscard]] double radius_at(double across) const { return is_journal ? outer_radius : across; }
  /// The motions that change the gap.
  [[nodiscard]] std::vector<int> motions() const;
  /// The derivative of the gap with respect to each motion. For a pad that pushes towards -z, reverse the sign.
  [[nodiscard]] Six gap_gradients(double angle, double across) const;
  /// The largest deviation of the gap from its mean around the axis.
  [[nodiscard]] double runout(const Six& displacement) const;
  [[nodiscard]] double least_gap(const Six& displacement) const;
  [[nodiscard]] double widest_gap(const Six& displacement) const;
  void give_footprint(WhorlProperties& properties) const;

  bool is_journal;
  double outer_radius = 0;
  double start = 0;  ///< the coordinate `across` runs from `start` to `end`
  double end = 0;
  double clearance = 0;  ///< the gap without displacement
  bool grows = false;    ///< the growth of the seats adds to it
  Vector sides{1};       ///< one film for each: 1, or -1 for a pad that pushes towards -z
  int refinement;        ///< factor on the default number of cells in each direction
};

/// Throws if the user gave any of `keys`. The message is "it has no meaning ", followed by `where`.
void refuse_keys(const plugin::Parameters& parameters, std::initializer_list<const char*> keys,
                 const std::string& where);

/// Declares the keys for the ambient and supply pressures.
void declare_pressures(plugin::Schema& schema);
void declare_ambient_pressure(plugin::Schema& schema);
/// Returns the absolute supply pressure, from whichever of its two keys is given.
double read_supply_pressure(const plugin::Parameters& parameters);

}  // namespace whorl::film
