#pragma once

#include "film/chord_solver.h"
#include "film/film.h"

namespace whorl::film {

class Gas;

/// One gas film on one grid, in time: each node's mass changes by what flows into it.
///
/// Its inner state is the mass at each node that has a volume, over the mass there at ambient pressure with the rotor
/// undisplaced. A node without volume, such as a hole's rim, balances its flows at each instant. Within the class a
/// mass is held as pressure times volume, in J, and a flow in W.
class MovingFilm {
 public:
  /// `gas` must outlive it. `side` is -1 for a pad that pushes towards -z.
  MovingFilm(std::shared_ptr<const Layout> layout, const Gas& gas, double side);

  [[nodiscard]] static size_t inner_count(const Network& network);
  [[nodiscard]] size_t inner_count() const { return unit_masses_.size(); }

  /// Each of these four takes the film to a new state. They throw if Newton's method fails.
  void settle(const Motion& motion, double* inner);
  void hold(const Motion& motion, const double* inner);
  void rate(const Motion& motion, const double* inner, double* rate);
  /// Solves inner = known + weight rate(inner), from the guess in `inner`.
  void try_step(const Motion& motion, const double* known, double weight, double* inner);
  void finish_step(bool accepted);

  [[nodiscard]] Six force() const;
  /// After `hold`: with the gas trapped in its nodes.
  [[nodiscard]] SixBySix trapped_stiffness() const;
  /// After `try_step`: with the gas flowing during the step.
  [[nodiscard]] SixBySix step_stiffness();

 private:
  /// Its flow is ease times the drop of the squared pressure.
  struct Duct {
    int from;
    int to;
    double ease;
  };
  /// A channel's further flow by sliding, per pressure at each end.
  struct Drag {
    double from;
    double to;
  };

  [[nodiscard]] const Network& network() const { return layout_->network; }
  [[nodiscard]] Flow flow_through(const Passage& passage) const;
  void move_to(const Motion& motion);
  void give_inner(double* inner) const;
  void add_outflows();
  void factor(double weight, const std::vector<char>& held);
  bool converge(const double* known, double weight, bool always_factor);
  /// Takes the change in `residuals_` off the pressures, and returns its size against the supply's pressure.
  double take_step();
  void balance_nodes_without_volume();
  /// The derivative by one motion of the residuals of a step.
  [[nodiscard]] Vector residuals_by(int motion) const;

  std::shared_ptr<const Layout> layout_;
  const Gas* gas_;
  double side_;
  double speed_ = 0;
  Vector unit_masses_;  ///< of each entry of the inner state
  Vector gaps_;         ///< at each point
  Vector volumes_;      ///< at each node, like the next four
  Vector pressures_;    ///< absolute
  Vector residuals_;
  Vector first_guess_;  ///< of this step's pressures; empty before its first try
  Vector guess_error_;  ///< of the last step, which the next one is likely to repeat
  std::vector<char> fixed_;
  std::vector<Duct> channels_;
  std::vector<Drag> drags_;
  std::vector<Duct> passages_;  ///< empty unless their law is linear
  std::vector<Coupling> couplings_;
  SparseLu factors_;
  ChordSolver chord_;
  double weight_ = 0;           ///< s, of the last try
  double factored_weight_ = 0;  ///< s; 0 if the factors are void
  int spent_ = 0;               ///< iterations that new factors would have saved
};

}  // namespace whorl::film
