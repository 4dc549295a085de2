// A hydrodynamic journal bearing whose pads tilt on pivots. The pads' motions are its inner states.
#include <algorithm>

#include "common/least_gap.h"
#include "oil/oil_bearing.h"
#include "pad.h"

namespace whorl::film {
namespace {

class TiltingPad final : public OilBearing {
 public:
  static void declare(plugin::Schema& schema) {
    Surface::declare_journal(schema);
    schema.integer("pads", "Number of equally spaced pads. `radial_clearance` is the assembled one, at their pivots.")
        .required()
        .at_least(1)
        .at_most(24);
    schema.number("pad_arc", "rad", "Angle that each pad spans.").required().at_least(0.05);
    schema.number("first_pivot_angle", "rad", "Angle of the first pad's pivot, from x towards y.")
        .defaults_to("270 deg");
    schema.number("pad_preload", "", "1 minus the assembled clearance over the pad's machined clearance.")
        .required()
        .at_least(0)
        .at_most(0.95);
    schema.number("offset", "", "Share of each pad that lies before its pivot, going from x towards y.")
        .defaults_to("0.5")
        .at_least(0.2)
        .at_most(0.8);
    schema.number("pad_inertia", "kg m^2", "Moment of inertia of each pad about its pivot.")
        .defaults_to("0")
        .at_least(0);
    schema
        .number("pad_thickness", "m",
                "Distance from a pad's face to its pivot, which lengthens the lever of its inertia.")
        .defaults_to("0")
        .at_least(0);
    schema.number("pivot_stiffness", "N/m", "Radial stiffness of each pivot. By default the pivots are rigid.")
        .at_least(1e3);
    Oil::declare(schema, false);
    declare_ambient_pressure(schema);
    declare_heat(schema);
  }

  explicit TiltingPad(const plugin::Parameters& parameters)
      : OilBearing{parameters, Surface(parameters), std::make_unique<Oil>(parameters)},
        arcs_(parameters, {"pads", "pad_arc", "first_pivot_angle", "pad_preload"}, surface(), oil(), pi / 32) {
    if (std::max(-arcs_.ends()[0], arcs_.ends()[1]) > 0.47 * pi)
      throw plugin::BadParameter("pad_arc",
                                 "a pad that reaches 85 deg from its pivot would pinch the journal as it tilts");
    pivot_.radius = surface().outer_radius + parameters.number("pad_thickness");
    pivot_.mass = parameters.number("pad_inertia") / (pivot_.radius * pivot_.radius);
    pivot_.compliance = 1 / parameters.number_or("pivot_stiffness", HUGE_VAL);
    // A hundred-thousandth of the damping of a square pad's tilt, which is about 0.01 mu b^6 / (h^3 r^2).
    const double side = std::min(surface().width(), surface().outer_radius * (arcs_.ends()[1] - arcs_.ends()[0]));
    pivot_.damping = 1e-7 * oil().viscosity() * std::pow(side * side / arcs_.machined_clearance(), 3) /
                     std::pow(surface().outer_radius, 2);
    pads_.reserve(arcs_.count());
    for (size_t i = 0; i < arcs_.count(); ++i) pads_.emplace_back(arcs_, i, pivot_);
  }

  plugin::Impedance impedance(const plugin::State& state, std::complex<double> s, const plugin::Host& /*host*/) {
    solve(state);
    return summed_impedance(s);
  }

 private:
  [[nodiscard]] const Totals& totals() const override { return arcs_.totals(); }
  [[nodiscard]] std::vector<const Film*> films() const override { return arcs_.films(); }
  [[nodiscard]] size_t own_state_count() const override { return pads_.size() * pivot_.state_count(); }

  void give_own_states(double* values, double* rates) const override {
    for (size_t i = 0, first = 0; i < pads_.size(); ++i, first += pivot_.state_count())
      pads_[i].give_states(values != nullptr ? values + first : nullptr, rates != nullptr ? rates + first : nullptr);
  }

  void solve_films(const Request& request) override {
    for (size_t i = 0; i < pads_.size(); ++i) {
      const Motion local = arcs_.local_motion(i, request.motion);
      if (request.in_time)
        pads_[i].step(local, &request.known[i * pivot_.state_count()], request.weight);
      else if (i > 0 && local == arcs_.local_motion(i - 1, request.motion))
        pads_[i].repeat(pads_[i - 1]);
      else
        pads_[i].settle(local);
    }
    arcs_.gather();
  }

  [[nodiscard]] plugin::Impedance summed_impedance(std::complex<double> s) const {
    plugin::Impedance z{};
    for (size_t i = 0; i < pads_.size(); ++i) arcs_.add_turned(i, pads_[i].impedance(s), z);
    return z;
  }

  void respond(plugin::Response& response) override {
    std::ranges::copy(totals().force, response.force);
    common::give_least_gap(response, arcs_.least_gap());
    if (response.wanted == 0) return;
    if (!solved().in_time) {
      constexpr double slow = 1e-6;  // rad/s. The imaginary part gives the slope at zero without any cancellation.
      const plugin::Impedance z = summed_impedance({0, slow});
      std::ranges::transform(z, response.stiffness,
                             [&](std::complex<double> entry) { return solved().motion.speed != 0 ? entry.real() : 0; });
      std::ranges::transform(z, response.damping, [](std::complex<double> entry) { return entry.imag() / slow; });
      return;
    }
    for (size_t i = 0; i < pads_.size(); ++i) {
      SixBySix stiffness{};
      SixBySix damping{};
      pads_[i].step_tangents(solved().weight, stiffness, damping);
      arcs_.add_turned(i, stiffness, response.stiffness);
      arcs_.add_turned(i, damping, response.damping);
    }
  }

  void report_own(const plugin::Host& host) override {
    const double speed = solved().motion.speed;
    arcs_.report(solved().motion, "pad_loads_n", oil().ambient_pressure, host);
    Vector tilts(pads_.size());
    std::ranges::transform(pads_, tilts.begin(), &Pad::tilt);
    host.output("pad_tilts_rad", tilts);
    warn_of_inertia("this type of bearing neglects it", host);
    const std::string at = "at " + rounded(std::abs(speed) * 30 / pi) + " rpm, ";
    const long unloaded = std::ssize(pads_) - std::ranges::count_if(pads_, &Pad::is_loaded);
    if (unloaded > 0 && speed != 0)
      host.warn("unloaded pads", at + std::to_string(unloaded) +
                                     " of its pads carry no load, and may flutter; they give no stiffness or damping, "
                                     "so try more pad_preload");
    if (std::ranges::any_of(pads_, &Pad::flutters))
      host.danger("flutter", at + "a pad flutters on its pivot, and the stability of the rotor cannot be judged; try a "
                                  "lighter pad or a stiffer pivot");
  }

  Arcs arcs_;
  Pivot pivot_;
  std::vector<Pad> pads_;
};

}  // namespace
}  // namespace whorl::film

WHORL_EXPORT_BEARING(whorl::film::TiltingPad, "tilting_pad", "An oil journal bearing whose pads tilt on pivots.")
