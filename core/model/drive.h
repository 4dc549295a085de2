#pragma once
#include <cstddef>
#include <limits>
#include <vector>

#include "support/motions.h"

/// What drives a rotor in time: its speed, and loads that come and go.
namespace whorl {

struct Instant {
  double time = 0;
  double angle = 0;
  double speed = 0;
  double acceleration = 0;  ///< rad/s^2
};

/// Straight lines between speeds at rising times, of which the first is 0; the last speed holds on.
struct SpeedSchedule {
  std::vector<double> times;
  std::vector<double> speeds;

  [[nodiscard]] Instant at(double time) const;
  /// The speed of the largest size.
  [[nodiscard]] double fastest() const;
  [[nodiscard]] bool is_constant() const;
};

/// `load` at a probe, times a factor that changes with time.
struct TimeLoad {
  enum class Kind { step, impulse, harmonic, teeth, history };
  Kind kind = Kind::step;
  size_t probe = 0;
  Six load{};
  double start = 0;
  double end = std::numeric_limits<double>::infinity();
  double frequency = 0;  ///< rad/s
  double order = 0;      ///< cycles, or teeth, in a turn
  double phase = 0;
  double engagement = 0;  ///< rad; the turn over which one tooth cuts
  std::vector<double> times{};
  std::vector<double> factors{};

  [[nodiscard]] double factor(const Instant& now) const;
  /// In rad/s: about the highest that is strong in it at this speed; 0 for a step, which has no such frequency.
  [[nodiscard]] double bandwidth(double speed) const;
  /// Whether steps of this fixed length, from time 0, pass over much of it.
  [[nodiscard]] bool is_missed_by(double step, double speed) const;
  [[nodiscard]] bool follows_angle() const { return order != 0; }
};

struct Drive {
  SpeedSchedule schedule;
  std::vector<TimeLoad> loads{};
  bool unbalanced = true;

  /// The longest step from `now` that cannot pass over a feature of a load, if it is to be at most `step`.
  [[nodiscard]] double longest_step(const Instant& now, double step) const;
};

}  // namespace whorl
