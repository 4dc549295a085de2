#pragma once

#include <complex>

#include "oil/arcs.h"

namespace whorl::film {

struct Pivot {
  double radius = 0;      ///< m, from the bearing's axis
  double mass = 0;        ///< kg: the pad's inertia about the pivot, over the squared radius
  double compliance = 0;  ///< m/N
  /// N s/m. It is a trace, which in time tells a pad without a film to stay where it is.
  double damping = 0;

  /// A pad's states are its tilt, then its pivot's deflection if that is elastic, then its tilt's rate if it has
  /// inertia.
  [[nodiscard]] size_t state_count() const { return 1 + (compliance > 0 ? 1 : 0) + (mass > 0 ? 1 : 0); }
};

/// One pad, in its own axes; see Arcs. It has two motions of its own, which its film sees as motions of the journal:
/// minus the pivot's deflection along x, and the tilt times the pivot's radius along y.
class Pad {
 public:
  /// `arcs` and `pivot` must outlive it.
  Pad(Arcs& arcs, size_t index, const Pivot& pivot) : arcs_(&arcs), index_(index), pivot_(&pivot) {}

  /// Finds where the film's moment vanishes. Throws Contact.
  void settle(const Motion& journal);
  /// Takes the steady state of the pad before it, whose journal has the same motion.
  void repeat(const Pad& previous);
  /// Finds the rates for which the states `known` + `weight` rates are in balance. Throws Contact.
  void step(const Motion& journal, const double* known, double weight);

  void give_states(double* values, double* rates) const;
  /// In rad; positive where it closes the gap towards +y.
  [[nodiscard]] double tilt() const { return own_[1] / pivot_->radius; }
  [[nodiscard]] bool is_loaded() const { return is_loaded_; }
  /// Whether it would vibrate by itself even if the journal were held.
  [[nodiscard]] bool flutters() const;

  /// The film's impedance once the pad has followed, about its steady state.
  [[nodiscard]] plugin::Impedance impedance(std::complex<double> s) const;
  /// The tangents of the last `step`, likewise.
  void step_tangents(double weight, SixBySix& stiffness, SixBySix& damping) const;

 private:
  using Pair = std::array<double, 2>;
  struct Step {
    Motion journal;
    Pair start;         ///< the pad's two motions, less `weight` times their rates
    double known_rate;  ///< likewise, the rate of a tilt that has inertia
    double weight;
    double velocity = 0;   ///< a usual one in the film
    double tolerance = 0;  ///< N
  };

  [[nodiscard]] const FilmSet::Tangents& tangents() const { return arcs_->film(index_).tangents(); }
  void settle_tilt(Motion local);
  [[nodiscard]] double steepest_wedge(const Motion& local) const;
  [[nodiscard]] std::array<double, 4> step_matrix(double weight) const;
  Motion moved(const Step& step);
  Pair unbalanced(const Step& step);
  bool step_by_newton(const Step& step);
  void step_by_brackets(const Step& step);

  Arcs* arcs_;
  size_t index_;
  const Pivot* pivot_;
  Pair own_{};
  Pair rates_{};
  double acceleration_ = 0;  ///< of the tilt
  bool is_loaded_ = false;

  /// The last steady state, from which the next search starts. The wedge is the film's y, in the direction of sliding.
  struct Start {
    double x = 0;
    double wedge = 0;
    double wedge_by_x = 0;
    double slope = 0;
    double deflection = 0;
    double deflection_slope = 1;
  } start_;
};

}  // namespace whorl::film
