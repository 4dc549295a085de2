#include "film/fields.h"

#include "film/spacing.h"

namespace whorl::film {
namespace {

constexpr int min_columns = 24;  // with fewer columns, the drawn surface does not look round

/// Weights for trigonometric interpolation at `angle` from the grid's N equally spaced angles. They keep the mean and
/// the first harmonic: w_k = (1 + 2 cos(angle - angle_k)) / N.
Vector first_wave_at(const Grid& grid, double angle) {
  Vector weights;
  for (const double known : grid.angles) weights.push_back((1 + 2 * std::cos(angle - known)) / grid.columns());
  return weights;
}

}  // namespace

void report_fields(const Film& film, double ambient, const plugin::Host& host) {
  const Network& network = film.network();
  const Surface& surface = network.surface;
  const Grid& grid = network.grid;
  // Only a nearly concentric film has so few columns, and its higher harmonics are negligible.
  const bool resampled = grid.columns() < min_columns;
  Vector angles = resampled ? even_angles(2 * min_columns) : grid.angles;
  angles.push_back(angles.front());
  // Opposed pads are drawn a little apart, each on the side from which it pushes.
  const double pad_z = -film.side() * 0.02 * surface.outer_radius;
  std::vector<std::pair<double, double>> directions;
  std::vector<Vector> interpolations;
  for (const double angle : angles) {
    directions.emplace_back(std::cos(angle), std::sin(angle));
    interpolations.push_back(resampled ? first_wave_at(grid, angle) : Vector{1});
  }
  Vector places;
  Vector pressures;
  Vector gaps;
  for (int row = 0; row < grid.rows(); ++row) {
    const double radius = surface.radius_at(grid.across[row]);
    for (int column = 0; column < std::ssize(angles); ++column) {
      const auto [cosine, sine] = directions[column];
      for (const double part : {radius * cosine, radius * sine, surface.is_journal ? grid.across[row] : pad_z})
        places.push_back(part);
      const Vector& weights = interpolations[column];
      double& pressure = pressures.emplace_back(ambient);
      double& gap = gaps.emplace_back(0);
      for (int k = 0; k < std::ssize(weights); ++k) {
        const int point = grid.point(row, resampled ? k : column);
        pressure += weights[k] * film.pressure(network.points[point].node);
        gap += weights[k] * film.gap(point);
      }
    }
  }
  const char* name = surface.is_journal ? "film" : film.side() > 0 ? "pad_pushing_plus_z" : "pad_pushing_minus_z";
  host.field(name, "pressure_pa", angles.size(), places, pressures);
  host.field(name, "gap_m", angles.size(), places, gaps);
}

}  // namespace whorl::film
