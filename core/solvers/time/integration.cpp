// Step size control by halving and doubling. A step is accepted if its local error is at most the tolerance times the
// distance moved in it, which bounds the error per cycle and so that of a frequency.
#include "solvers/time/integration.h"

#include <fmt/core.h>

#include "model/outline.h"
#include "solvers/time/scheme.h"
#include "support/interrupt.h"
#include "support/progress.h"

namespace whorl {
namespace {

constexpr int deepest_level = 30;   // of halvings
constexpr int contact_levels = 12;  // a gap that closes in a step this many times halved is closed
constexpr long whole_step = 1L << deepest_level;
constexpr double unnoticeable = 1e-17;  // m

class Integrator {
 public:
  Integrator(MotionEquation& equation, TransientState start, const IntegrationSettings& settings)
      : equation_(equation),
        settings_(settings),
        longest_(settings.duration / settings.intervals / std::max(settings.fixed_steps, 1L)),
        scheme_(settings.is_explicit ? make_runge_kutta(equation) : make_newmark(equation, settings.radius)),
        origin_(start.position) {
    const auto [from, to] = extent_of(equation.reduced().system->model(), 0);
    bound_ = 0.1 * std::max(to - from, 0.01);
    result_.last = std::move(start);
    result_.bearings.resize(equation.bearings().size());
  }

  Integration run(const std::function<void(const TransientState&)>& record) {
    if (!begin()) return result_;
    record(result_.last);
    try {
      for (long sample = 0; sample < settings_.intervals && result_.end == IntegrationEnd::finished; ++sample) {
        const long steps = std::max(settings_.fixed_steps, 1L);
        for (long k = 0; k < steps && result_.end == IntegrationEnd::finished; ++k)
          cross(longest_ * (sample * steps + k));
        if (result_.end == IntegrationEnd::finished) record(result_.last);
      }
    } catch (const SolveError& error) {
      result_.end = IntegrationEnd::failed;
      result_.failure = fmt::format("at {:.6g} s, {}", result_.last.instant.time, error.what());
    }
    result_.error = travel_ > 0 ? error_sum_ / travel_ : 0;
    return result_;
  }

 private:
  /// Completes the first state, and says whether its gaps are open.
  bool begin() {
    TransientState& now = result_.last;
    equation_.set_time(0);
    const std::vector<TransientState::AtBearing> unmoved = now.bearings;
    equation_.place_bearings(now);
    std::vector<BearingResponse> responses;
    for (TransientState::AtBearing& at : now.bearings) {
      const Bearing& bearing = equation_.bearings()[responses.size()];
      // An integrator holds the steady load, and knows nothing of an initial displacement.
      BearingState steady = unmoved[responses.size()].state;
      const std::optional<BearingResponse> before =
          bearing.inner_count() > 0 ? bearing.evaluate(steady, Want::stiffness) : std::nullopt;
      if (!before || before->integral_stiffness == Six{}) steady = at.state;
      const bool is_open = bearing.settle_inner(steady);
      at.state.inner = steady.inner;
      const std::optional<BearingResponse> response =
          is_open ? bearing.evaluate(at.state, Want::tangents) : std::nullopt;
      if (!response) {
        touch_down(static_cast<int>(responses.size()));
        return false;
      }
      at = {at.state, at.state.inner, response->force, response->least_gap};
      responses.push_back(*response);
    }
    now.lagging_acceleration = now.acceleration = equation_.acceleration_of(now);
    now.jerk = Vector::Zero(now.position.size());
    trial_ = now;
    pace_ = equation_.size_of(now.velocity);
    watch_bearings();
    if (!settings_.is_explicit) return true;
    stable_step_ = longest_explicit_step(equation_.linearised(responses));
    if (settings_.fixed_steps > 0 && longest_ > stable_step_)
      refuse_step(fmt::format("at most {:.3g} s", stable_step_));
    return true;
  }

  [[noreturn]] void refuse_step(const std::string& need) const {
    throw SolveError(fmt::format(
        "a time_step of {:.3g} s is too long for the explicit scheme, which needs {}; shorten it, leave it out, or use "
        "scheme = \"newmark\"",
        longest_, need));
  }

  void touch_down(int bearing) {
    result_.end = IntegrationEnd::touchdown;
    result_.touching = bearing;
  }

  /// Takes the steps that make up the longest one, from this time.
  void cross(double start) {
    const bool controlled = settings_.fixed_steps == 0;
    for (long done = 0; done < whole_step && result_.end == IntegrationEnd::finished;) {
      const Instant& now = result_.last.instant;
      while (controlled && level_ < deepest_level &&
             step() > std::min(stable_step_, equation_.drive().longest_step(now, step())))
        ++level_;
      // Round-off in the forces sets a floor.
      const double floor = 1e-3 * settings_.tolerance * peak_ + 1e-11 * static_size_ + unnoticeable;
      const Scheme::Attempt attempt = try_step(settings_.tolerance * step() * pace_ + floor);
      // Not from the velocity, which overshoots wildly in a step that is far too long.
      const double pace =
          attempt.solved ? std::max(0.995 * pace_, equation_.size_of(trial_.position - result_.last.position) / step())
                         : 0;
      const double excess = std::max(attempt.error / (settings_.tolerance * step() * pace + floor),
                                     attempt.inner_error / (1e-3 * settings_.tolerance));
      if (!controlled && settings_.is_explicit && attempt.inner_error > 1e-3)
        refuse_step("a shorter one for a bearing's film or controller");
      const bool accepted = attempt.solved && (excess <= 1 || !controlled || level_ == deepest_level);
      if (!settings_.is_explicit)
        std::ranges::for_each(equation_.bearings(), [&](const Bearing& bearing) { bearing.finish_step(accepted); });
      if (!accepted) {
        shorten(attempt);
        continue;
      }
      done += whole_step >> level_;
      pace_ = pace;
      error_sum_ += attempt.error;
      travel_ += step() * pace + floor / settings_.tolerance;
      if (!controlled && settings_.is_explicit && result_.steps > 10 && error_sum_ > 0.2 * travel_)
        refuse_step("a shorter one for this motion");
      accept(start + longest_ * done / whole_step);
      lengthen(controlled ? excess : 0, done);
    }
  }

  /// A bearing may fail at a wild trial state that a shorter step would never reach.
  Scheme::Attempt try_step(double allowed) {
    try {
      return scheme_->attempt(result_.last, step(), allowed, trial_);
    } catch (const SolveError& error) {
      if (level_ >= std::min(good_level_ + contact_levels, deepest_level)) throw;
      if (settings_.is_explicit && settings_.fixed_steps > 0)
        refuse_step(fmt::format("a shorter one ({})", error.what()));
      return {};
    }
  }

  void shorten(const Scheme::Attempt& attempt) {
    ++result_.rejected_steps;
    calm_steps_ = idle_steps_ = 0;
    if (attempt.solved) good_level_ = level_ + 1;
    if (attempt.touching >= 0 && level_ >= std::min(good_level_ + contact_levels, deepest_level))
      return touch_down(attempt.touching);
    if (level_ == deepest_level) throw SolveError("no step is short enough for the bearings' forces to converge");
    ++level_;
  }

  /// The error of a flat vibration passes through zero twice in a cycle, so it must stay small for most of one.
  void lengthen(double excess, long done) {
    calm_steps_ = excess < (settings_.is_explicit ? 0.1 : 0.2) ? calm_steps_ + 1 : 0;
    idle_steps_ = excess < 0.004 ? idle_steps_ + 1 : 0;
    if (level_ == 0 || (calm_steps_ < 100 && idle_steps_ < 3) || done % (whole_step >> (level_ - 1)) != 0) return;
    good_level_ = std::min(good_level_, --level_);
    calm_steps_ = idle_steps_ = 0;
  }

  void accept(double time) {
    std::swap(result_.last, trial_);
    const TransientState& now = result_.last;
    if (std::abs(now.instant.time - time) > 1e-3 * step())
      result_.last.instant.time = time;  // round-off must not gather
    watch_bearings();
    if (result_.steps++ % 8 == 0) {
      peak_ = std::max(peak_, equation_.size_of(now.position - origin_));
      static_size_ = equation_.size_of(now.position);
    }
    if (result_.steps % 256 == 0) show_progress(fmt::format("{:.4g} of {:.4g} s", time, settings_.duration));
    equation_.follow_speed(now);
    if (peak_ > bound_) result_.end = IntegrationEnd::unbounded;
    if (interrupted()) result_.end = IntegrationEnd::interrupted;
  }

  void watch_bearings() {
    for (size_t i = 0; i < result_.bearings.size(); ++i) {
      const TransientState::AtBearing& at = result_.last.bearings[i];
      Integration::Extremes& extremes = result_.bearings[i];
      if (at.gap > 0 && at.gap < extremes.least_gap) {
        extremes.least_gap = at.gap;
        extremes.least_gap_time = at.state.time;
      }
      extremes.radial_force =
          std::max(extremes.radial_force, std::sqrt(at.force[0] * at.force[0] + at.force[1] * at.force[1]));
      const double reach = Eigen::Vector3d::Map(at.state.displacement.data()).norm();
      if (reach <= 1.001 * extremes.reach) continue;
      extremes.reach = reach;
      extremes.furthest = at.state;
    }
  }

  [[nodiscard]] double step() const { return longest_ / static_cast<double>(1L << level_); }

  MotionEquation& equation_;
  const IntegrationSettings& settings_;
  double longest_;
  std::unique_ptr<Scheme> scheme_;
  Vector origin_;
  double bound_ = 0;  ///< m; a motion this large is far beyond the model
  double stable_step_ = std::numeric_limits<double>::infinity();
  Integration result_;
  TransientState trial_;

  int level_ = 0;
  int good_level_ = 0;  ///< the level that accuracy alone asks for
  int calm_steps_ = 0;
  int idle_steps_ = 0;
  double pace_ = 0;  ///< m/s; the largest velocity of late
  double peak_ = 0;  ///< m; the largest displacement from the start
  double static_size_ = 0;
  double error_sum_ = 0;
  double travel_ = 0;
};

}  // namespace

Integration integrate(MotionEquation& equation, TransientState start, const IntegrationSettings& settings,
                      const std::function<void(const TransientState&)>& record) {
  return Integrator(equation, std::move(start), settings).run(record);
}

}  // namespace whorl
