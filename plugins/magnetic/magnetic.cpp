// An active magnetic bearing under PID control. Along each of its axes, with the displacement q and the current i,
//   force = ks q - ki i,   i = (Kp + Ki / s + Kd s / (1 + s / wf)) q / (1 + s / wa).
// The inner states of an axis are three currents: the integrator's, the filter's and the amplifier's.
#include <algorithm>
#include <cmath>
#include <whorl/plugin.hpp>

#include "common/least_gap.h"
#include "common/properties.h"

namespace whorl::magnetic {
namespace {

using plugin::BadParameter;

/// The integrator leaks so slowly that its steady gain is this many times Kp. Results then stay finite.
constexpr double steady_gain_ratio = 1e6;
constexpr size_t states_per_axis = 3;

class MagneticBearing {
 public:
  static void declare(plugin::Schema& schema) {
    schema.choice("direction", "radial axial", "A radial bearing acts alike along x and y, and an axial one along z.")
        .defaults_to("radial");
    schema.number("current_stiffness", "N/A", "Force per unit of control current.").required().above(0);
    schema.number("position_stiffness", "N/m", "The magnets' pull per unit of displacement, as a positive number.")
        .required();
    schema.number("proportional_gain", "A/m", "Proportional gain, from the displacement at the sensor to the current.")
        .required()
        .above(0);
    schema.number("integral_gain", "A/(m s)", "Integral gain. With any, a steady load leaves no offset at the sensor.")
        .defaults_to("0")
        .at_least(0);
    schema.number("derivative_gain", "A s/m", "Derivative gain.").required().at_least(0);
    schema
        .number("filter_frequency", "rad/s",
                "Corner frequency of the low-pass filter on the derivative term. By default there is no filter.")
        .above(0);
    schema.number("amplifier_bandwidth", "rad/s", "Corner frequency of the amplifier's lag. By default it has none.")
        .above(0);
    schema
        .number("force_limit", "N",
                "Largest force of the control current along each axis. By default there is no limit.")
        .above(0);
    schema
        .number("touchdown_clearance", "m",
                "Displacement at which the rotor meets its backup bearing. By default it never does.")
        .above(0);
  }

  explicit MagneticBearing(const plugin::Parameters& parameters)
      : axes_(parameters.choice("direction") == "radial" ? std::vector<size_t>{0, 1} : std::vector<size_t>{2}),
        force_gain_(parameters.number("current_stiffness")),
        pull_(parameters.number("position_stiffness")),
        proportional_(parameters.number("proportional_gain")),
        integral_(parameters.number("integral_gain")),
        derivative_(parameters.number("derivative_gain")),
        filter_time_(1 / parameters.number_or("filter_frequency", HUGE_VAL)),
        amplifier_time_(1 / parameters.number_or("amplifier_bandwidth", HUGE_VAL)),
        current_limit_(parameters.number_or("force_limit", HUGE_VAL) / force_gain_),
        clearance_(parameters.number_or("touchdown_clearance", HUGE_VAL)),
        leak_(integral_ / (steady_gain_ratio * proportional_)) {
    if (pull_ < 0)
      throw BadParameter("position_stiffness",
                         "give the magnets' pull as a positive number; some sources write it as a negative stiffness");
    if (force_gain_ * proportional_ <= pull_)
      throw BadParameter("proportional_gain",
                         "the rotor cannot float, since the magnets' pull outweighs the controller; the gain must be "
                         "above position_stiffness / current_stiffness, which is " +
                             std::to_string(std::lround(pull_ / force_gain_)) + " A/m");
    if (filter_time_ == 0 && amplifier_time_ == 0)
      parameters.warn(
          "without filter_frequency or amplifier_bandwidth the controller has no lag, so it damps high modes that a "
          "real one may excite");
  }

  /// A steady load that needs more than the limit drops the rotor.
  void evaluate(const plugin::State& state, plugin::Response& response, const plugin::Host& /*host*/) const {
    if (state.inner != nullptr) return respond_in_time(state, state.inner, 0, nullptr, nullptr, response);
    give_gap(state, response);
    for (const size_t axis : axes_) {
      const double current = steady_current(state.displacement[axis]);
      if (std::abs(current) > current_limit_) throw plugin::Contact();
      response.force[axis] = pull_ * state.displacement[axis] - force_gain_ * current;
      response.stiffness[7 * axis] = force_gain_ * proportional_ - pull_;
      response.damping[7 * axis] = force_gain_ * (derivative_ - proportional_ * amplifier_time_);
      if (integral_ == 0) continue;
      if (response.size <= offsetof(WhorlResponse, integral_stiffness))
        throw std::runtime_error("integral_gain needs a later Whorl");
      response.integral_stiffness[axis] = force_gain_ * proportional_ * steady_gain_ratio;
    }
  }

  plugin::Impedance impedance(const plugin::State& /*state*/, std::complex<double> s,
                              const plugin::Host& /*host*/) const {
    const std::complex<double> controller =
        proportional_ + (integral_ > 0 ? integral_ / (s + leak_) : 0.0) + derivative_ * s / (1.0 + s * filter_time_);
    plugin::Impedance z{};
    for (const size_t axis : axes_) z[7 * axis] = force_gain_ * controller / (1.0 + s * amplifier_time_) - pull_;
    return z;
  }

  void report(const plugin::State& state, const plugin::Host& host) const {
    std::vector<double> currents(axes_.size());
    double largest = 0;
    for (size_t k = 0; k < axes_.size(); ++k) {
      currents[k] = 0 - asked_current(state, k);  // positive where it pushes along the axis
      largest = std::max(largest, std::abs(currents[k]));
    }
    host.output("currents_a", currents);
    if (std::isfinite(clearance_)) host.output("minimum_gap_m", gap_at(state));
    if (std::isinf(current_limit_)) return;
    host.output("force_reserve_n", force_gain_ * (current_limit_ - largest));
    if (state.inner != nullptr && largest >= current_limit_)
      host.warn("saturation",
                "it saturates at its force_limit, and so has less stiffness and damping than its gains give");
    if (state.inner == nullptr && largest > 0.8 * current_limit_)

      host.warn("force limit", "the steady load takes " + std::to_string(std::lround(100 * largest / current_limit_)) +
                                   " % of its force_limit, which leaves little for vibration");
  }

  void properties(WhorlProperties& properties) const {
    properties.inner_count = states_per_axis * axes_.size();
    if (!common::has_later_properties(properties)) return;
    for (const size_t axis : axes_) properties.local_stiffness[axis] = -pull_;
  }

  void steady_inner(const plugin::State& state, double* inner, const plugin::Host& /*host*/) const {
    for (const size_t axis : axes_) {
      const double q = state.displacement[axis];
      *inner++ = limited(steady_current(q) - proportional_ * q);
      *inner++ = filter_gain() * q;
      *inner++ = limited(steady_current(q));
    }
  }

  void inner_rate(const plugin::State& state, double* rate, const plugin::Host& /*host*/) const {
    plugin::Response unused{};
    if (state.inner != nullptr) return respond_in_time(state, state.inner, 0, nullptr, rate, unused);
    std::fill_n(rate, states_per_axis * axes_.size(), 0);
  }

  void try_step(const plugin::State& state, const double* known, double weight, double* inner,
                plugin::Response& response, const plugin::Host& /*host*/) const {
    respond_in_time(state, known, weight, inner, nullptr, response);
  }

 private:
  [[nodiscard]] double steady_current(double q) const {
    return proportional_ * (integral_ > 0 ? 1 + steady_gain_ratio : 1) * q;
  }
  /// What the controller asks of the amplifier of its k-th axis.
  [[nodiscard]] double asked_current(const plugin::State& state, size_t k) const {
    const double q = state.displacement[axes_[k]];
    if (state.inner == nullptr) return steady_current(q);
    const double* own = state.inner + states_per_axis * k;
    return proportional_ * q + own[0] +
           (filter_time_ > 0 ? filter_gain() * q - own[1] : derivative_ * state.velocity[axes_[k]]);
  }
  [[nodiscard]] double limited(double current) const { return std::clamp(current, -current_limit_, current_limit_); }
  /// The filter's state follows this gain times q, and the derivative term is by how much it trails that.
  [[nodiscard]] double filter_gain() const { return filter_time_ > 0 ? derivative_ / filter_time_ : 0; }
  [[nodiscard]] double gap_at(const plugin::State& state) const {
    return clearance_ - (axes_.size() == 1 ? std::abs(state.displacement[2])
                                           : std::hypot(state.displacement[0], state.displacement[1]));
  }
  void give_gap(const plugin::State& state, plugin::Response& response) const {
    if (gap_at(state) <= 0) throw plugin::Contact();
    if (std::isfinite(clearance_)) common::give_least_gap(response, gap_at(state));
  }

  /// Solves states = known + weight * rates, and fills whichever of the two is not null. The limit applies to what the
  /// controller asks of the amplifier, and to the integrator, which therefore cannot wind up.
  void respond_in_time(const plugin::State& state, const double* known, double weight, double* states, double* rates,
                       plugin::Response& response) const {
    give_gap(state, response);
    const double trailing = filter_time_ > 0 ? filter_time_ / (filter_time_ + weight) : 0;
    const double following = amplifier_time_ > 0 ? weight / (amplifier_time_ + weight) : 1;
    const double velocity_gain = filter_time_ > 0 ? 0 : derivative_;
    for (size_t k = 0; k < axes_.size(); ++k) {
      const size_t axis = axes_[k];
      const double* own = known + states_per_axis * k;
      const double q = state.displacement[axis];
      const double integrated = limited((own[0] + weight * integral_ * q) / (1 + weight * leak_));
      const double lead = trailing * (filter_gain() * q - own[1]);
      const double asked = proportional_ * q + integrated + lead + velocity_gain * state.velocity[axis];
      const double current = std::lerp(own[2], limited(asked), following);
      const double gain = std::abs(asked) < current_limit_ ? force_gain_ * following : 0;
      response.force[axis] = pull_ * q - force_gain_ * current;
      response.stiffness[7 * axis] = gain * (proportional_ + weight * integral_ + trailing * filter_gain()) - pull_;
      response.damping[7 * axis] = gain * velocity_gain;
      if (states != nullptr)
        std::ranges::copy(std::array{integrated, filter_gain() * q - lead, current}, states + states_per_axis * k);
      if (rates == nullptr) continue;
      const bool is_wound_up = std::abs(integrated) >= current_limit_ && integrated * q > 0;
      std::ranges::copy(
          std::array{is_wound_up ? 0 : integral_ * q - leak_ * integrated, filter_time_ > 0 ? lead / filter_time_ : 0,
                     amplifier_time_ > 0 ? (limited(asked) - current) / amplifier_time_ : 0},
          rates + states_per_axis * k);
    }
  }

  std::vector<size_t> axes_;
  double force_gain_;
  double pull_;
  double proportional_;
  double integral_;
  double derivative_;
  double filter_time_;  ///< s; 0 for none, like the next
  double amplifier_time_;
  double current_limit_;
  double clearance_;
  double leak_;  ///< 1/s
};

}  // namespace
}  // namespace whorl::magnetic

WHORL_EXPORT_BEARING(whorl::magnetic::MagneticBearing, "magnetic",
                     "An active magnetic bearing, radial or axial, with a PID controller.")
