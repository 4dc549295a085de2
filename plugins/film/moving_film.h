#pragma once

#include "film/film.h"

namespace whorl::film {

class Gas;

/// The transient Reynolds equation for one gas film on one grid: at each node, d(mass)/dt = -(net outflow).
/// The inner state holds the mass at each node that has a volume. Each mass is divided by its value at ambient pressure
/// and zero displacement. A node without volume, such as the rim of a hole, balances its flows at each instant. Inside
/// the class, masses and flows are multiplied by R T: a mass is pressure times volume, in J, and a flow is in W.
class MovingFilm {
 public:
  /// `gas` must outlive the film. `side` is -1 for a pad that pushes towards -z.
  MovingFilm(std::shared_ptr<const Layout> layout, const Gas& gas, double side);

  [[nodiscard]] static size_t inner_count(const Network& network);
  [[nodiscard]] size_t inner_count() const { return unit_masses_.size(); }

  /// Solves the steady film, and writes its state to `inner`. Like `rate` and `try_step`, it moves the film to the new
  /// state, and throws if Newton's method fails.
  void settle(const Motion& motion, double* inner);
  /// Moves the film to the state with the masses in `inner`, without letting any gas flow.
  void hold(const Motion& motion, const double* inner);
  /// Computes the time derivative of `inner`, for explicit schemes.
  void rate(const Motion& motion, const double* inner, double* rate);
  /// Solves the implicit step inner = known + weight rate(inner), starting from the guess in `inner`.
  void try_step(const Motion& motion, const double* known, double weight, double* inner);
  void finish_step(bool accepted);

  [[nodiscard]] Six force() const;
  /// The stiffness when the gas is trapped at its nodes. Call `hold` first.
  [[nodiscard]] SixBySix trapped_stiffness() const;
  /// The consistent tangent of a time step, during which the gas flows. Call `try_step` first.
  [[nodiscard]] SixBySix step_stiffness();

 private:
  /// A link whose flow is ease (p_from^2 - p_to^2).
  struct Duct {
    int from;
    int to;
    double ease;
  };
  /// The Couette flow of a channel, per unit pressure at each of its ends.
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
  /// Subtracts the Newton step in `residuals_` from the pressures. Returns its largest entry, relative to the supply
  /// pressure.
  double take_step();
  void balance_nodes_without_volume();
  /// The derivative of a time step's residuals with respect to one motion.
  [[nodiscard]] Vector residuals_by(int motion) const;

  std::shared_ptr<const Layout> layout_;
  const Gas* gas_;
  double side_;
  double speed_ = 0;
  Vector unit_masses_;  ///< the mass by which each entry of the inner state is divided
  Vector gaps_;         ///< at each point
  Vector volumes_;      ///< at each node, like the next four
  Vector pressures_;    ///< absolute
  Vector residuals_;
  Vector first_guess_;  ///< the pressures first guessed for this step; empty before its first try
  Vector guess_error_;  ///< error of the last step's guess, which the next guess is likely to repeat
  std::vector<char> fixed_;
  std::vector<Duct> channels_;
  std::vector<Drag> drags_;
  std::vector<Duct> passages_;  ///< empty unless their law is linear
  std::vector<Coupling> couplings_;
  SparseLu factors_;
  double weight_ = 0;           ///< s, the weight of the last `try_step`
  double factored_weight_ = 0;  ///< s, the weight in the factors; 0 if they are invalid
  int spent_ = 0;               ///< iterations that new factors would have saved
};

}  // namespace whorl::film
