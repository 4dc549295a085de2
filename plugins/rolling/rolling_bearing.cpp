#include "rolling/rolling_bearing.h"

#include <algorithm>

#include "rolling/findings.h"

namespace whorl::rolling {

using plugin::Response;
using plugin::State;

void RollingBearing::declare_shared(Schema& schema, const ElementNames& names, bool needs_preload) {
  Row::declare(schema, needs_preload);
  schema.number("radial_damping", "N s/m", "Damping along x and along y.").defaults_to("0").at_least(0);
  schema.number("axial_damping", "N s/m", "Damping along z, between the rings.").defaults_to("0").at_least(0);
  schema.number("tilt_damping", "N m s/rad", "Damping of tilt about x and about y.").defaults_to("0").at_least(0);
  Ratings::declare(schema);
  Friction::declare(schema);
  Rings::declare(schema, names);
  HeatPaths::declare(schema, names);
}

RollingBearing::RollingBearing(const Parameters& parameters, std::unique_ptr<RollingElement> element)
    : element_(std::move(element)),
      rings_(parameters, element_->layout()),
      row_(parameters, *element_, rings_),
      ratings_(parameters, *element_),
      friction_(Friction::read(parameters, *element_)),
      heat_paths_(parameters, *element_, rings_),
      mounted_preload_(preload_of(row_.run({}, rings_.mounted(), 0))) {
  // This refuses impossible temperatures.
  static_cast<void>(element_->solve({}, rings_.running(rings_.given_temperatures(), 0), 0, nullptr));
  const double way = parameters.has("pushes") && parameters.choice("pushes") == "+z" ? -1 : 1;
  const double held = parameters.has("radial_relief") && parameters.flag("radial_relief") ? 0 : 1;
  mirror_ = {held, held, way, way, way};
  const double radial = held * parameters.number("radial_damping");
  const double tilt = parameters.number("tilt_damping");
  damping_ = {radial, radial, parameters.number("axial_damping"), tilt, tilt};
}

void RollingBearing::properties(WhorlProperties& properties) const {
  const Layout& layout = element_->layout();
  properties.width = layout.width;
  properties.thermal_node_count = part_count;
  if (properties.size <= offsetof(WhorlProperties, housing_seat_diameter)) return;
  properties.shaft_seat_diameter = layout.given.bore.value_or(0);
  properties.housing_seat_diameter = layout.given.outer_diameter.value_or(0);
}

void RollingBearing::evaluate(const State& state, Response& response, const Host& /*host*/) {
  const Running& running = solve(state);
  Five damping = running.loaded_count() > 0 ? damping_ : Five{};
  damping[axial_motion] *= running.axial_share * running.axial_share;  // a damper behind a spring, moved slowly
  for (size_t i = 0; i < mirror_.size(); ++i) {
    response.force[i] -= mirror_[i] * running.load[i] + damping[i] * state.velocity[i];
    response.damping[7 * i] = damping[i];
    for (size_t j = 0; j < mirror_.size(); ++j)
      response.stiffness[6 * i + j] = mirror_[i] * mirror_[j] * running.stiffness[i][j];
  }
}

void RollingBearing::thermal(const State& state, WhorlThermalNode* const* nodes, double* conductances,
                             const Host& /*host*/) {
  if (!friction_)
    throw BadParameter("kinematic_viscosity", "its heat cannot be computed without lubrication or kinematic_viscosity");
  const Running& running = solve(state);
  const double torque = friction_->torques(running, rings_.temperatures(state), row_, ratings_).total();
  heat_paths_.fill(running, torque * running.speed, nodes, conductances);
}

const Running& RollingBearing::solve(const State& state) {
  Conditions now{{}, std::abs(state.speed), rings_.temperatures(state)};
  for (size_t i = 0; i < mirror_.size(); ++i) now.displacement[i] = mirror_[i] * state.displacement[i];
  if (now != solved_for_) {
    // Only in time is the last state sure to be near.
    const bool follows = solved_for_ && std::ranges::any_of(state.velocity, [](double value) { return value != 0; });
    solved_ = row_.run(now.displacement, rings_.running(now.temperatures, now.speed), now.speed,
                       follows ? &solved_ : nullptr);
    for (size_t i = 0; i < mirror_.size(); ++i) solved_.load[i] *= std::abs(mirror_[i]);
    solved_for_ = now;
  }
  return solved_;
}

double RollingBearing::preload_of(const Running& running) const {
  const Layout& layout = element_->layout();
  if (layout.rows.size() == 1) return running.axial_load();
  std::vector<double> loads(layout.rows.size());
  for (size_t i = 0; i < running.elements.size(); ++i) loads[i / layout.element_count] += running.elements[i].load[1];
  return std::ranges::max(loads);
}

void RollingBearing::report_shared(const State& state, const Host& host) {
  const Running& running = solve(state);
  if (state.temperatures == nullptr && element_->layout().rows.size() == 1) check_preload(state, running, host);
  host.output("preload_n", preload_of(running));
  host.output("mounted_preload_n", mounted_preload_);
  host.output("radial_load_n", running.radial_load());
  if (row_.has_spring()) host.output("slide_m", running.slide);
  if (friction_) report_friction(running, rings_.temperatures(state), host);
  host.output(element_->layout().names.conductance_output, heat_paths_.element_conductance(running.speed));
  report_defect_frequencies(row_, running, host);
  report_ratings(ratings_, *element_, running, host);
  report_fits(rings_, row_, running, host);
  if (state.temperatures != nullptr) heat_paths_.check(host);
}

/// Speed alone changes a clamped bearing's force, and the position of one that a spring loads. Only where force and
/// position have both changed the same way is the rest of the spindle the cause.
void RollingBearing::check_preload(const State& state, const Running& running, const Host& host) const {
  constexpr double preload_tolerance = 0.05;  // the shaft's own stretch takes a few percent of a clamped preload
  if (row_.preload() == 0 || running.axial_load() < 1e-3 * row_.preload()) return;
  const Five shift{0, 0, mirror_[axial_motion] * state.displacement[axial_motion], 0, 0};
  const double by_position = row_.run(shift, rings_.mounted(), 0).axial_load() / mounted_preload_ - 1;
  const double by_force = running.axial_load() / mounted_preload_ - 1;
  if (by_position * by_force <= 0 || std::min(std::abs(by_position), std::abs(by_force)) < preload_tolerance) return;
  host.note("preload", "at " + quantity(running.speed / rpm, "rpm") + " its preload settles at " +
                           quantity(running.axial_load(), "N") + " instead of " + quantity(mounted_preload_, "N") +
                           ", as speed, loads and the other bearings shift it");
}

void RollingBearing::report_friction(const Running& running, const Temperatures& temperatures, const Host& host) const {
  const Torques torques = friction_->torques(running, temperatures, row_, ratings_);
  host.output("heat_w", torques.total() * running.speed);
  host.output("friction_torque_n_m", torques.total());
  host.output("viscous_torque_n_m", torques.viscous);
  host.output("load_torque_n_m", torques.load);
  host.output("spin_torque_n_m", torques.spin);
  host.output("viscosity_m2_per_s", friction_->viscosity(temperatures));
}

}  // namespace whorl::rolling
