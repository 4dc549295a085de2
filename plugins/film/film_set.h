#pragma once

#include <optional>

#include "film/lag.h"

namespace whorl::film {

/// The state's motion. Throws Contact if it closes the gap to under 2 % of the clearance.
Motion motion_of(const plugin::State& state, const Surface& surface);

/// A grid, by the cuts in each cell of the coarsest, with its weight in Richardson's extrapolation of second order.
struct GridLevel {
  int division;
  double weight;
};
inline constexpr double fine_weight = 4.0 / 3;
inline constexpr std::array<GridLevel, 2> grid_levels{{{2, fine_weight}, {1, 1 - fine_weight}}};

/// All the films of one bearing: each pad on a coarse grid and on one twice as fine. Results are summed over the pads
/// and extrapolated to cells of no size, and the two grids' difference tells how far they can be trusted.
class FilmSet {
 public:
  /// `build` makes the network with each cell of the coarsest grid cut into so many in each direction.
  FilmSet(const Surface& surface, const Fluid& fluid, const std::function<Network(int division)>& build);

  void solve(const Motion& motion);

  [[nodiscard]] const Totals& totals() const { return totals_; }
  /// The force and the least gap, with the tangents if they are wanted.
  void respond(plugin::Response& response);
  [[nodiscard]] const SixBySix& damping() { return tangents().damping; }
  [[nodiscard]] plugin::Impedance impedance(std::complex<double> s);

  [[nodiscard]] double grid_error() { return tangents().grid_error; }

  /// On the finer grid, pad by pad.
  [[nodiscard]] std::vector<const Film*> films() const;
  /// Absolute, in each hole or recess, pad by pad.
  [[nodiscard]] Vector feed_pressures(double ambient) const;
  /// The outputs and fields that do not depend on the fluid.
  void report(const plugin::Host& host, double ambient) const;
  /// The output `grid_error`, with a warning if it is large.
  void report_accuracy(const plugin::Host& host);

 private:
  struct Part {
    Film film;
    double weight;
    std::optional<LinearFilm> linear{};
    std::optional<Lag> lag{};

    [[nodiscard]] bool is_fine() const { return weight > 0; }
    /// Its weight in the difference of the extrapolation from the finer grid.
    [[nodiscard]] double beyond_fine() const { return weight - (is_fine() ? 1 : 0); }
  };
  struct Tangents {
    SixBySix stiffness{};
    SixBySix damping{};
    double grid_error = 0;  ///< of the finer grid before extrapolation, against the largest coefficient
  };

  const Tangents& tangents();
  /// Of the damping.
  double grid_error_at(double frequency);
  [[nodiscard]] const Surface& surface() const { return parts_.front().film.network().surface; }
  /// m: turns tilts into displacements, so that all entries can be compared.
  [[nodiscard]] double lever(int motion) const { return motion < 3 ? 1 : surface().end; }
  [[nodiscard]] double largest_entry(const SixBySix& matrix) const;

  std::vector<Part> parts_;
  Motion motion_;
  Totals totals_;
  std::optional<Tangents> tangents_;
};

/// Fills a bearing's one thermal node: a film without heat capacity, at the temperature of the rotor's surface.
void describe_film_node(WhorlThermalNode& node, double heat, double coolant_conductance, double coolant_temperature);

}  // namespace whorl::film
