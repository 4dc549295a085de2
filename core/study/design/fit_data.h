#pragma once

#include "analyses/frequency/peaks.h"
#include "study/design/trials.h"

/// The measurements of a `fit`, and how far a trial misses them.
namespace whorl {

/// A measured value of one of the plan's wanted results, in the unit in which that is stored.
struct FitTarget {
  double value = 0;
  double deviation = 0;  ///< its standard deviation
  bool is_deviation_given = false;
};

struct FitTap {
  std::string name;
  Receptance measured;
  std::vector<size_t> places{};  ///< of each frequency in a trial's series, which holds amplitudes and phases in turn
  std::vector<double> noise{};   ///< the scatter of ln H at each frequency, in either of its parts
  std::vector<Peak> peaks{};

  [[nodiscard]] Receptance computed(const Trial& trial) const;
};

struct FitData {
  TrialPlan plan;
  std::vector<FitTarget> targets{};
  std::vector<FitTap> taps{};

  /// In standard deviations: a row for each target, and then two for each point of each tap test. Empty if the trial
  /// failed.
  [[nodiscard]] std::vector<double> residuals(const Trial& trial) const;
  /// The same, but a tap test counts only by its peaks. That has far fewer false minima.
  [[nodiscard]] std::vector<double> peak_residuals(const Trial& trial) const;
  /// The root mean square of the relative differences, in which a whole tap test weighs as much as one target.
  [[nodiscard]] double misfit(const Trial& trial) const;
  [[nodiscard]] static double misfit(const FitTap& tap, const Trial& trial);
};

/// Reads `targets`, `analysis` and `parameters`. Throws InputError.
FitData read_fit_data(const Fields& fields, const CaseContext& context);

}  // namespace whorl
