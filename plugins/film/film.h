#pragma once

#include <memory>

#include "film/fluid.h"
#include "film/sparse_lu.h"

namespace whorl::film {

struct Motion {
  double speed = 0;
  Six displacement{};
  Six velocity{};  ///< squeezes the film at constant density, which is exact for a liquid only

  bool operator==(const Motion&) const = default;
};

/// A network with its order of elimination, which opposed pads share.
struct Layout {
  explicit Layout(Network film_network);

  Network network;
  Elimination plan;  ///< its links are the channels, then the passages
};

struct Totals {
  Six force{};
  double gross_force = 0;  ///< of the pressure, without regard to direction
  double feed = 0;         ///< net flow from the supply
  double leakage = 0;      ///< net flow over the edges
  double outflow = 0;      ///< the same, without what is drawn back in
  double friction = 0;     ///< W
};

/// A film's equations for small motions q exp(s t). With x = (J + s M)^-1 (D - M J^-1 B) q, the force changes by
/// -(K q + s W'x). J and B are the outflows' derivatives by the potentials and by q; M and D those of the contents.
struct LinearFilm {
  const Elimination* plan;
  const std::vector<Coupling>* couplings;  ///< J
  const std::vector<char>* held;
  const SparseLu* factors;  ///< of J
  std::vector<int> motions;
  Vector capacities;              ///< M
  std::vector<Vector> sources{};  ///< D - M J^-1 B, for each of `motions`
  std::vector<Vector> delays{};   ///< x at s = 0, likewise
  std::vector<Vector> weights{};  ///< W, likewise
  SixBySix stiffness{};
  SixBySix damping{};  ///< for slow motion
};

/// The Reynolds equation of one film on one grid. Each solution starts from the last.
class Film {
 public:
  /// `fluid` must outlive it. `side` is -1 for a pad that pushes towards -z.
  Film(std::shared_ptr<const Layout> layout, const Fluid& fluid, double side);

  /// Throws if Newton's method fails.
  void solve(const Motion& motion);

  [[nodiscard]] Totals totals() const;
  /// Valid until the next solution.
  [[nodiscard]] LinearFilm linearise();

  [[nodiscard]] const Network& network() const { return layout_->network; }
  [[nodiscard]] double side() const { return side_; }
  /// Above ambient.
  [[nodiscard]] double pressure(int node) const { return fluid_->pressure(potentials_[node]).value; }
  [[nodiscard]] double gap(int point) const { return gaps_[point]; }
  [[nodiscard]] bool is_cavitated(int node) const { return node >= first_free_node && held_[node] != 0; }
  [[nodiscard]] bool has_cavity() const;
  /// The largest ratio of sliding to pressure-driven transport in a cell; over 2, the pressure can zigzag.
  [[nodiscard]] double peclet_number() const;

 private:
  /// A link's flow, and its derivatives by the gap at each end.
  struct LinkFlow {
    double value;
    double by_from_gap;
    double by_to_gap;
  };

  /// What a channel's flow takes from the motion alone.
  struct Ease {
    double value;  ///< flow per drop of potential
    double by_gap;
    double centrifugal_rise;
  };

  [[nodiscard]] double gap_in(const Channel& channel) const {
    return (gaps_[channel.from_point] + gaps_[channel.to_point]) / 2 + channel.depth;
  }
  void start_cold();
  void move_to(const Motion& motion);
  bool converge(const Motion& motion);
  void assemble();
  bool update_cavitation(double scale);
  [[nodiscard]] Vector cavity_edge_correction() const;
  void factor_if_changed(double drift);
  void take_step(const Vector& step);

  std::shared_ptr<const Layout> layout_;
  const Fluid* fluid_;
  double side_;
  Motion motion_;
  Vector gaps_;             ///< at each point
  Vector potentials_;       ///< at each node
  Vector outflows_;         ///< the residual
  std::vector<char> held_;  ///< fixed or cavitated
  std::vector<Ease> eases_;
  std::vector<LinkFlow> flows_;
  std::vector<Coupling> couplings_;
  std::vector<Coupling> factored_;  ///< the couplings in `factors_`; empty if those are void
  SparseLu factors_;
};

}  // namespace whorl::film
