#pragma once

#include <optional>

#include "film/lag.h"

namespace whorl::film {

/// A gap below this fraction of the clearance is contact, because roughness and form errors close it before it is zero.
inline constexpr double touching = 0.02;

/// Extracts the speed, and the motions that change the gap.
Motion unchecked_motion_of(const plugin::State& state, const Surface& surface);
/// The same, but throws Contact if the surface touches.
Motion motion_of(const plugin::State& state, const Surface& surface);

/// One grid of the second-order Richardson extrapolation, (4 fine - coarse) / 3. `division` is the number of parts into
/// which each cell of the coarsest grid is cut in each direction.
struct GridLevel {
  int division;
  double weight;
};
inline constexpr double fine_weight = 4.0 / 3;
inline constexpr std::array<GridLevel, 2> grid_levels{{{2, fine_weight}, {1, 1 - fine_weight}}};

/// All the films of one bearing: each pad on a coarse grid and on a grid twice as fine. Results are summed over the
/// pads and extrapolated to zero cell size. The difference between the two grids estimates the discretisation error.
class FilmSet {
 public:
  struct Tangents {
    SixBySix stiffness{};
    SixBySix damping{};
    SixBySix mass{};
    SixBySix inertial_damping{};  ///< see LinearFilm
    double grid_error = 0;        ///< estimated error of the finer grid, relative to the largest coefficient
  };

  /// `build` returns the network in which each cell of the coarsest grid is cut into `division` parts in each
  /// direction.
  FilmSet(const Surface& surface, const Fluid& fluid, const std::function<Network(int division)>& build);

  void solve(const Motion& motion);

  [[nodiscard]] const Totals& totals() const { return totals_; }
  /// Fills in the force and the minimum gap, and also stiffness and damping if the caller wants them.
  void respond(plugin::Response& response);
  const Tangents& tangents();
  [[nodiscard]] const SixBySix& damping() { return tangents().damping; }
  [[nodiscard]] plugin::Impedance impedance(std::complex<double> s);

  [[nodiscard]] double grid_error() { return tangents().grid_error; }

  /// Calls `visit(linear, film, weight, pad)` for each pad on each grid, whose weights extrapolate.
  template <class Visit>
  void for_each_linear_film(Visit visit) {
    tangents();
    for (size_t i = 0; i < parts_.size(); ++i)
      visit(*parts_[i].linear, parts_[i].film, parts_[i].weight, i % surface().sides.size());
  }

  /// The film of each pad, on the finer grid.
  [[nodiscard]] std::vector<const Film*> films() const;
  /// The absolute pressure in each hole or recess, pad by pad.
  [[nodiscard]] Vector feed_pressures(double ambient) const;
  /// Reports the outputs and fields that do not depend on the fluid.
  void report(const plugin::Host& host, double ambient) const;
  void report_accuracy(const plugin::Host& host);

 private:
  struct Part {
    Film film;
    double weight;
    std::optional<LinearFilm> linear{};
    std::optional<Lag> lag{};

    [[nodiscard]] bool is_fine() const { return weight > 0; }
    /// This film's weight in the difference (extrapolated result - result of the finer grid).
    [[nodiscard]] double beyond_fine() const { return weight - (is_fine() ? 1 : 0); }
  };

  /// The relative grid error of the damping at a frequency in rad/s.
  double grid_error_at(double frequency);
  [[nodiscard]] const Surface& surface() const { return parts_.front().film.network().surface; }
  /// The lever arm, in m, that converts a tilt to a displacement, so that all matrix entries can be compared.
  [[nodiscard]] double lever(int motion) const { return motion < 3 ? 1 : surface().end; }
  [[nodiscard]] double largest_entry(const SixBySix& matrix) const;

  std::vector<Part> parts_;
  Motion motion_;
  Totals totals_;
  std::optional<Tangents> tangents_;
};

/// Reports the load, and for a journal also where it lies in its clearance.
void report_position(const Surface& surface, const Motion& motion, const Totals& totals, double least_gap,
                     const plugin::Host& host);
/// Reports `grid_error`, and warns if it is large.
void report_grid_error(double error, const plugin::Host& host);

/// Warns if the growth of the seats would change a journal's gap by over 5 %, but the case leaves it out.
void warn_of_growth(const plugin::State& state, const Surface& surface, const plugin::Host& host);

struct FilmHeat {
  double heat = 0;           ///< W
  double conductance = 0;    ///< W/K, across the film
  double capacity_rate = 0;  ///< W/K, of the fluid that passes through
  double supply_temperature = 0;
};
inline constexpr size_t film_node_count = 2;
/// Fills a film's thermal nodes, which have no heat capacity: `film` at the rotor's surface, and `wall` at the other.
void describe_film_nodes(WhorlThermalNode* const* nodes, double* conductances, const FilmHeat& film);

}  // namespace whorl::film
