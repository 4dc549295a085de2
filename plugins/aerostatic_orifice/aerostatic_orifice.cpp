// A gas bearing fed through rows of small holes.
#include <algorithm>

#include "film/gas_bearing.h"
#include "holes.h"

namespace whorl::film {
namespace {

class OrificeFeed final : public Gas {
 public:
  explicit OrificeFeed(const plugin::Parameters& parameters)
      : Gas(parameters, true),
        holes_(parameters, surface),
        discharge_coefficient_(parameters.number("discharge_coefficient")),
        choking_ratio_(std::pow(2 / (heat_capacity_ratio + 1), heat_capacity_ratio / (heat_capacity_ratio - 1))) {}

  /// Mass flow through an isentropic nozzle, in either direction: Cd A p_high / sqrt(R T) psi(p_low / p_high), where
  /// psi is `flow_function`. The throat area A is pi d^2 / 4 for a pocketed hole, and pi d h for an inherent one.
  [[nodiscard]] Flow flow_through(const Passage& passage, double from, double to, double gap) const override {
    const double area = holes_.is_pocketed ? passage.area : pi * holes_.diameter * gap;
    const double high = std::max(from, to);
    const double low = std::min(from, to);
    const double ratio = std::sqrt(low / high);
    const Sloped share = flow_function(ratio);
    const double scale = discharge_coefficient_ * area * std::sqrt(high / pressure_per_density);
    const double flow = scale * share.value;
    const double by_high = (flow - scale * share.slope * ratio) / (2 * high);
    const double by_low = scale * share.slope * ratio / (2 * low);
    const double by_gap = holes_.is_pocketed ? 0 : flow / gap;
    return from >= to ? Flow{flow, by_high, by_low, by_gap} : Flow{-flow, -by_low, -by_high, -by_gap};
  }

  [[nodiscard]] Network network(int division, const NetworkChoice& /*choice*/) const override {
    return holes_.network(surface, division);
  }

  void report(const FilmSet& films, const Motion& /*motion*/, const plugin::Host& host) const override {
    const Vector pressures = films.feed_pressures(ambient_pressure);
    host.output("hole_pressures_pa", pressures);
    host.output("choked_holes", static_cast<double>(std::ranges::count_if(
                                    pressures, [&](double p) { return p < choking_ratio_ * supply_pressure; })));
    for (const Film* film : films.films()) {
      for (const Passage& passage : film->network().passages) warn_of_wrong_throat(film->gap(passage.point), host);
    }
  }

 private:
  /// The nozzle's flow function of the pressure ratio r, and its derivative:
  ///   psi(r) = r^(1/gamma) sqrt(2 gamma / (gamma - 1) (1 - r^((gamma - 1) / gamma))).
  /// Below the critical pressure ratio the nozzle is choked, and psi is constant.
  [[nodiscard]] Sloped flow_function(double ratio) const {
    constexpr double rounding = 1e-4;  // keeps the slope finite at r = 1, for Newton's method
    const double gamma = heat_capacity_ratio;
    const double throat = std::max(ratio, choking_ratio_);
    const double density = std::pow(throat, 1 / gamma);
    const double cooling = throat / density;
    const double gain = 2 * gamma / (gamma - 1);
    const Sloped speed = signed_root(gain * (1 - cooling), rounding);
    const double slope = density * (speed.value / gamma - 2 * cooling * speed.slope) / throat;
    return {density * speed.value, ratio > choking_ratio_ ? slope : 0};
  }

  void warn_of_wrong_throat(double gap, const plugin::Host& host) const {
    const double curtain = 2 * pi * holes_.rim_radius * gap;
    const double bore = pi * holes_.diameter * holes_.diameter / 4;
    if (holes_.is_pocketed && curtain < bore) {
      host.warn("throat",
                "the gap around a pocket is a narrower throat than its hole, but in this model only the hole restricts "
                "the flow; the flow is overestimated");
    } else if (!holes_.is_pocketed && curtain > bore) {
      host.warn("throat",
                "the gap is over a quarter of the hole's diameter, so the hole is the narrower throat; an inherent "
                "restrictor overestimates the flow");
    }
  }

  Holes holes_;
  double discharge_coefficient_;
  double choking_ratio_;
};

class AerostaticOrifice : public GasBearing {
 public:
  static void declare(plugin::Schema& schema) {
    Gas::declare(schema);
    Holes::declare(schema);
    schema
        .number("discharge_coefficient", "",
                "Discharge coefficient of each hole: its flow divided by that of an ideal nozzle.")
        .defaults_to("0.8")
        .above(0)
        .at_most(1);
  }
  explicit AerostaticOrifice(const plugin::Parameters& parameters)
      : GasBearing(std::make_unique<OrificeFeed>(parameters)) {}
};

}  // namespace
}  // namespace whorl::film

WHORL_EXPORT_BEARING(whorl::film::AerostaticOrifice, "aerostatic_orifice",
                     "A gas journal bearing or thrust pad that is fed through rows of inherent or pocketed holes.")
