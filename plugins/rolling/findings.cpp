#include "rolling/findings.h"

#include <algorithm>

namespace whorl::rolling {

void report_defect_frequencies(const Row& row, const Running& running, const Host& host) {
  // The cage follows the elements that drive it, so each counts by its load.
  double weights = 0;
  double orbit = 0;
  double rolling = 0;
  for (const ElementLoad& element : running.elements) {
    weights += element.contact.inner.load;
    orbit += element.contact.inner.load * element.orbit_speed;
    rolling += element.contact.inner.load * row.element().rolling_speed(element);
  }
  if (running.loaded_count() == 0) return;
  const double cage = orbit / weights / (2 * pi);
  host.output("cage_frequency_hz", cage);
  host.output("outer_pass_frequency_hz", cage * row.element().layout().element_count);
  host.output("inner_pass_frequency_hz", (running.speed / (2 * pi) - cage) * row.element().layout().element_count);
  host.output(row.element().layout().names.spin_frequency, rolling / weights / (2 * pi));
}

void report_ratings(const Ratings& ratings, const RollingElement& element, const Running& running, const Host& host) {
  double pressure = 0;
  for (const ElementLoad& each : running.elements) {
    const auto [inner, outer] = element.patches(each);
    pressure = std::max({pressure, inner.pressure, outer.pressure});
  }
  const double denting = element.denting_pressure();
  if (running.loaded_count() > 0)
    host.output("contact_safety", std::pow(denting / pressure, 1 / element.pressure_exponent()));
  if (pressure > denting) {
    host.danger("pressure", "its contact pressure reaches " + quantity(1e-6 * pressure, "MPa") + "; above " +
                                quantity(1e-6 * denting, "MPa") +
                                " the raceways dent, and the elastic results do not hold. Lower the load or the "
                                "preload, or take a larger bearing");
  }
  host.output("static_rating_n", ratings.static_rating());
  const double usage = ratings.static_usage(running.net_loads());
  if (running.loaded_count() > 0 && usage > 0) host.output("static_safety", 1 / usage);
  if (ratings.has_life()) host.output("weibull_slope", element.weibull_slope());
  if (const std::optional<double> life = ratings.life(running)) host.output("rating_life_h", *life);
}

void report_fits(const Rings& rings, const Row& row, const Running& running, const Host& host) {
  const RunningSizes& sizes = running.sizes;
  if (rings.has_fit().inner) host.output("inner_fit_pressure_pa", sizes.fit_pressure.inner);
  if (rings.has_fit().outer) {
    host.output("outer_fit_pressure_pa", sizes.fit_pressure.outer);
    host.output("outer_gap_m", sizes.gap.outer);
  }
  if (sizes.gap.inner > 0) {
    host.warn("loose ring", "at " + quantity(running.speed / rpm, "rpm") +
                                " its inner ring has come loose from the shaft; it needs more inner_interference");
  }
  if (row.has_spring() && sizes.fit_pressure.outer > 0) {
    host.warn("stuck ring",
              "its outer ring is tight in the housing and may not slide, although the results assume that it does; it "
              "needs more outer_clearance");
  }
}

}  // namespace whorl::rolling
