// A hydrodynamic journal bearing whose bore is made of fixed arcs.
#include <algorithm>

#include "common/least_gap.h"
#include "oil/arcs.h"
#include "oil/oil_bearing.h"

namespace whorl::film {
namespace {

/// The place at which a lobe's film ruptures decides its coefficients, so its cells are small.
constexpr double largest_cell = pi / 90;

class LobedJournal final : public OilBearing {
 public:
  static void declare(plugin::Schema& schema) {
    Surface::declare_journal(schema);
    schema
        .integer("lobes",
                 "Number of equally spaced lobes. `radial_clearance` is the assembled one, at their tightest points.")
        .required()
        .at_least(1)
        .at_most(24);
    schema.number("lobe_arc", "rad", "Angle that each lobe spans. Grooves at ambient pressure lie between the lobes.")
        .required()
        .at_least(0.05);
    schema
        .number("first_lobe_angle", "rad",
                "Angle from x towards y at which the first lobe's gap is least when the journal is centred.")
        .defaults_to("270 deg");
    schema
        .number("lobe_preload", "",
                "1 minus the assembled clearance over the machined clearance. With 0, the bore is round.")
        .required()
        .at_least(0)
        .at_most(0.95);
    schema.number("offset", "", "Share of each arc that lies before its least gap, going from x towards y.")
        .defaults_to("0.5")
        .at_least(0)
        .at_most(1.5);
    Oil::declare(schema, false);
    declare_ambient_pressure(schema);
    Oil::declare_cavitation(schema);
    declare_heat(schema);
  }

  explicit LobedJournal(const plugin::Parameters& parameters)
      : OilBearing{parameters, Surface(parameters), std::make_unique<Oil>(parameters)},
        lobes_(parameters, {"lobes", "lobe_arc", "first_lobe_angle", "lobe_preload"}, surface(), oil(), largest_cell) {}

 private:
  [[nodiscard]] const Totals& totals() const override { return lobes_.totals(); }
  [[nodiscard]] std::vector<const Film*> films() const override { return lobes_.films(); }

  void solve_films(const Request& request) override {
    for (size_t lobe = 0; lobe < lobes_.count(); ++lobe) {
      const Motion local = lobes_.local_motion(lobe, request.motion);
      if (lobe > 0 && local == lobes_.local_motion(lobe - 1, request.motion))
        lobes_.repeat_previous(lobe);
      else
        lobes_.solve(lobe, local);
    }
    lobes_.gather();
  }

  void respond(plugin::Response& response) override {
    std::ranges::copy(totals().force, response.force);
    common::give_least_gap(response, lobes_.least_gap());
    for (size_t lobe = 0; lobe < lobes_.count() && response.wanted != 0; ++lobe) {
      lobes_.add_turned(lobe, lobes_.film(lobe).tangents().stiffness, response.stiffness);
      lobes_.add_turned(lobe, lobes_.film(lobe).tangents().damping, response.damping);
    }
  }

  void report_own(const plugin::Host& host) override {
    lobes_.report(solved().motion, "lobe_loads_n", oil().ambient_pressure, host);
    warn_of_inertia("this type of bearing neglects it", host);
  }

  Arcs lobes_;
};

}  // namespace
}  // namespace whorl::film

WHORL_EXPORT_BEARING(whorl::film::LobedJournal, "lobed_journal",
                     "An oil journal bearing with fixed lobes: a lemon bore, three or more lobes, or a partial arc.")
