// Converts ROSS's magnetic bearings, whose files hold their magnets and their PID gains beside a table of coefficients.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <complex>

#include "input/ross/draft.h"
#include "support/conversions.h"

namespace whorl::ross {

bool add_magnetic_keys(const Element& bearing, Draft& draft) {
  for (const char* key : {"g0", "i0", "ag", "nw", "kp_pid", "ki_pid", "kd_pid"}) {
    if (!bearing.has(key)) return false;
  }
  const auto scalar = [&](const char* key, double other) {
    return bearing.numbers(key).empty() ? other : bearing.numbers(key).front();
  };
  // A pair of magnets with the bias current i0 across the gap g0 has ki = mu0 n^2 A i0 cos(alpha) / g0^2
  // and ks = ki i0 / g0.
  const double gap = bearing.number("g0");
  const double force_gain = 4e-7 * pi * std::pow(bearing.number("nw"), 2) * bearing.number("ag") * scalar("i0", 0) *
                            std::cos(bearing.number_or("alpha", pi / 8)) / (gap * gap);
  const double pull = force_gain * scalar("i0", 0) / gap;
  const double gain = scalar("k_amp", 1) * scalar("k_sense", 1);
  const double filter = bearing.number_or("n_f", HUGE_VAL);
  const std::array gains{gain * bearing.number("kp_pid"), gain * bearing.number("ki_pid"),
                         gain * bearing.number("kd_pid")};

  // A transfer function that replaced the gains is not saved, but the table that it gave is.
  const std::vector<double> frequencies = bearing.numbers("frequency");
  const std::vector<double> stiffnesses = bearing.numbers("kxx");
  const std::vector<double> dampings = bearing.numbers("cxx");
  bool is_pid = force_gain * gains[0] > pull && pull >= 0 && gains[1] >= 0 && gains[2] >= 0 && filter > 0;
  for (size_t i = 0; i < std::min({frequencies.size(), stiffnesses.size(), dampings.size()}); ++i) {
    const std::complex<double> s(0, frequencies[i]);
    const std::complex<double> z = force_gain * (gains[0] + gains[1] / s + gains[2] * s / (1.0 + s / filter)) - pull;
    if (std::abs(z - stiffnesses[i] - s * dampings[i]) > 1e-3 * std::abs(z)) is_pid = false;
  }
  if (!is_pid) {
    draft.note(bearing,
               "its controller is left out, since its gains do not give its saved coefficients or do not float the "
               "rotor; only those coefficients act");
    return false;
  }
  draft.add_line("type = \"magnetic\"");
  draft.add("current_stiffness", force_gain);
  draft.add("position_stiffness", pull);
  draft.add("proportional_gain", gains[0]);
  draft.add("integral_gain", gains[1]);
  draft.add("derivative_gain", gains[2]);
  if (std::isfinite(filter)) draft.add_line(fmt::format(R"(filter_frequency = "{:.12g} rad/s")", filter));
  if (!bearing.has("sensor_node") || bearing.node("sensor_node") == bearing.node("n")) return true;
  if (bearing.node("sensor_node") > draft.last_shaft_node)
    bearing.fail("sensor_node", "its sensor is not on the shaft");
  draft.add("sensor_at", draft.positions[bearing.node("sensor_node")]);
  return true;
}

}  // namespace whorl::ross
