#include "support/films.h"

#include <fmt/core.h>
#include "support/transients.h"

namespace whorl::test {

std::string film_bearing(const std::string& keys) { return "[[bearing]]\nname = 'b'\nat = 0\n" + keys + "\n"; }

std::string floating_mass(double mass) {
  return fmt::format(
             "[rotor]\nmodel = 'rigid'\nmass = {}\npolar_inertia = 0\ndiametral_inertia = 1\ncentre_of_mass = 0\n",
             mass) +
         support(0, "['rx', 'ry', 'rz']");
}

Value film_summary(const std::string& keys, const std::string& state) {
  return solve(film_bearing(keys) + analysis("bearing", state));
}

Value film_results(const std::string& keys, const std::string& state) {
  return analyse(film_bearing(keys) + analysis("bearing", state));
}

std::string film_refusal(const std::string& keys) { return refusal(film_bearing(keys) + analysis("bearing")); }

void expect_decay_of_its_mode(const std::string& keys, double mass, double speed, const std::string& more,
                              const std::string& keys_in_time, const std::string& direction) {
  const std::string model = floating_mass(mass) + film_bearing(keys) + probe("p", 0) + more;
  const std::string spin = fmt::format("speed = '{} rad/s'\n", speed);
  const Value modes = analyse(model + analysis("modal", spin + "modes = 2")).at("modes");
  const Value mode = std::ranges::min(
      modes.items(), {}, [](const Value& own) { return number(own, "log_decrement") * number(own, "frequency_hz"); });
  const double rest = number(analyse(model + analysis("static", spin)),
                             fmt::format("probes.p.displacement_m.{}", direction.front() - 'x'));
  const double period = 1 / number(mode, "frequency_hz");
  const double cycles = std::clamp(5 / std::abs(number(mode, "log_decrement")), 4.0, 12.0);
  const Transient run = follow(
      model + analysis("transient", fmt::format("{}duration = {}\ntime_step = {}\nframes = "
                                                "0\n{}\n[[analysis.initial]]\nprobe = 'p'\ndisplacement.{} = 2e-8",
                                                spin, cycles * period, period / 150, keys_in_time, direction)));
  const auto [frequency, decrement] = decay_of(run, "p_" + direction + "_m", rest);
  EXPECT_THAT(frequency, Near(1 / period, 0.02)) << keys;
  EXPECT_NEAR(decrement, number(mode, "log_decrement"), 0.01 + 0.05 * std::abs(number(mode, "log_decrement"))) << keys;
}

void expect_stiffness_of_differences(const std::string& keys, double speed, const std::array<double, 5>& displacement,
                                     const std::vector<int>& motions, double lever, double tolerance) {
  constexpr double step = 1e-10;  // m
  const auto arm = [&](int motion) { return motion < 3 ? 1 : lever; };
  const auto moved = [&](int motion, double by) {
    std::array<double, 5> q = displacement;
    q.at(motion) += by / arm(motion);
    return analysis("bearing",
                    fmt::format("name = 'at{}'\nspeed = '{} rad/s'\nfrequency = 0\n"
                                "displacement = {{ x = {}, y = {}, z = {}, rx = '{} rad', ry = '{} rad' }}",
                                by == 0 ? 0 : 2 * motion + (by > 0 ? 1 : 2), speed, q[0], q[1], q[2], q[3], q[4]));
  };
  std::string text = film_bearing(keys) + moved(0, 0);
  for (const int j : motions) text += moved(j, step) + moved(j, -step);
  const Value results = solve(text).at("analyses");
  const auto stiffness = [&](int i, int j) {
    return number(results, fmt::format("at0.static_stiffness.{}.{}", i, j)) / (arm(i) * arm(j));
  };
  const double size = std::abs(stiffness(motions.front(), motions.front()));
  for (const int i : motions) {
    for (const int j : motions) {
      const double change = number(results, fmt::format("at{}.force.{}", 2 * j + 1, i)) -
                            number(results, fmt::format("at{}.force.{}", 2 * j + 2, i));
      EXPECT_NEAR(stiffness(i, j), -change / (2 * step * arm(i)), tolerance * size) << "entry " << i << ", " << j;
    }
  }
}

}  // namespace whorl::test
