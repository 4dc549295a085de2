#pragma once

#include <memory>

#include "film/fluid.h"
#include "film/sparse_lu.h"
#include "film/trend.h"

namespace whorl::film {

struct Motion {
  double speed = 0;
  Six displacement{};
  /// The velocity squeezes the film at constant density, which is exact only for a liquid.
  Six velocity{};
  double growth = 0;  ///< how much the radial gap has closed or opened with the seats, m; positive opens it
  Vector draws{};     ///< the flow that each recess stores as its oil is compressed, pad by pad; empty for none

  bool operator==(const Motion&) const = default;
};

/// A network and its elimination order. The two films of an opposed pair of pads share one layout.
struct Layout {
  explicit Layout(Network film_network);

  Network network;
  Elimination plan;  ///< its links are the channels, then the passages
};

/// Integrals over a film. Flows are in kg/s for a gas, and in m^3/s for a liquid.
struct Totals {
  Six force{};
  double gross_force = 0;    ///< integral of the magnitude of the gauge pressure
  double feed = 0;           ///< net flow from the supply
  double leakage = 0;        ///< net flow over the edges
  double outflow = 0;        ///< outward flow over the edges, without subtracting the inward flow
  double friction = 0;       ///< friction power, W
  double area_over_gap = 0;  ///< integral of dA / h, m, which sets the conduction across the film

  void add(double weight, const Totals& other) {
    add_scaled(force, weight, other.force);
    for (const auto member : {&Totals::gross_force, &Totals::feed, &Totals::leakage, &Totals::outflow,
                              &Totals::friction, &Totals::area_over_gap})
      this->*member += weight * other.*member;
  }
};

/// The film's equations, linearised for a small motion q exp(s t). The force changes by -(K q + s W^T x), where
///   x = (J + s M)^-1 (D - M J^-1 B) q,   K = W^T J^-1 B.
/// J and B are the derivatives of the nodes' net outflows with respect to the potentials and to q. M and D are the same
/// derivatives of the fluid stored at the nodes. W^T is the derivative of the force with respect to the potentials.
struct LinearFilm {
  const Elimination* plan;
  const std::vector<Coupling>* couplings;  ///< J
  const std::vector<char>* held;
  const SparseLu* factors;  ///< LU factors of J
  std::vector<int> motions;
  Vector capacities;              ///< diagonal of M
  std::vector<Vector> sources{};  ///< D - M J^-1 B, for each of `motions`
  std::vector<Vector> delays{};   ///< x at s = 0, for each of `motions`
  std::vector<Vector> steady{};   ///< J^-1 B, for each of `motions`
  std::vector<Vector> weights{};  ///< columns of W, for each of `motions`
  SixBySix stiffness{};
  SixBySix damping{};  ///< in the limit of zero frequency
  /// What the fluid's inertia adds: the force -(mass q'' + inertial_damping q').
  SixBySix mass{};
  SixBySix inertial_damping{};
};

/// Solves the Reynolds equation for one film on one grid, by finite volumes and Newton's method. Each solve starts from
/// the previous solution, or at a new speed from the trend of the last few.
class Film {
 public:
  /// `fluid` must outlive the film. `side` is -1 for a pad that pushes towards -z.
  Film(std::shared_ptr<const Layout> layout, const Fluid& fluid, double side);

  /// Throws if Newton's method fails.
  void solve(const Motion& motion);

  [[nodiscard]] Totals totals() const;
  /// Linearises about the last solution. The result points into this film, and is valid until the next `solve`.
  [[nodiscard]] LinearFilm linearise();

  [[nodiscard]] const Network& network() const { return layout_->network; }
  [[nodiscard]] double side() const { return side_; }
  /// Gauge pressure at a node.
  [[nodiscard]] double pressure(int node) const { return fluid_->pressure(potentials_[node]).value; }
  [[nodiscard]] double gap(int point) const { return gaps_[point]; }
  [[nodiscard]] bool is_cavitated(int node) const { return node >= first_free_node && held_[node] != 0; }
  [[nodiscard]] bool has_cavity() const;
  /// The largest cell Peclet number, the ratio of shear-driven to pressure-driven transport. Above 2, central
  /// differences can make the pressure oscillate from node to node.
  [[nodiscard]] double peclet_number() const;

 private:
  /// The terms of a channel's flow that depend on the rotor's motion, but not on the pressure.
  struct Ease {
    double value;  ///< conductance: flow per unit drop of potential
    double by_gap;
    double centrifugal_rise;
  };

  /// A channel's pressure-driven flow, and its derivatives with respect to the drop of potential and to the gap.
  struct DrivenFlow {
    double value;
    double by_drop;
    double by_gap;
  };

  /// With a loss at the rim of a recess, the drop is Q / G + b Q |Q| for the flow Q and the conductance G.
  [[nodiscard]] DrivenFlow driven_flow(size_t link) const {
    const Channel& channel = network().channels[link];
    const Ease& ease = eases_[link];
    const double drop = potentials_[channel.from] - potentials_[channel.to] + ease.centrifugal_rise;
    if (channel.entry * drop <= 0) return {ease.value * drop, ease.value, ease.by_gap * drop};
    return flow_with_entry_loss(channel, ease, drop);
  }
  [[nodiscard]] DrivenFlow flow_with_entry_loss(const Channel& channel, const Ease& ease, double drop) const;
  [[nodiscard]] std::vector<Sloped> contents() const;
  [[nodiscard]] std::vector<Vector> outflows_by_motions(const std::vector<int>& motions,
                                                        const std::vector<Sloped>& contents) const;
  void add_inertia(LinearFilm& linear) const;
  [[nodiscard]] double gap_in(const Channel& channel) const {
    return (gaps_[channel.from_point] + gaps_[channel.to_point]) / 2 + channel.depth;
  }
  void start_cold();
  void follow_trend(double speed);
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
  Vector gaps_;              ///< at each point
  Vector potentials_;        ///< at each node
  Vector outflows_;          ///< net outflow of each node, which is the residual
  double edge_outflow_ = 0;  ///< see `Totals::outflow`
  std::vector<char> held_;   ///< 1 at nodes whose pressure is prescribed, or that are cavitated
  std::vector<Ease> eases_;
  std::vector<Coupling> couplings_;
  std::vector<Coupling> factored_;  ///< the Jacobian in `factors_`; empty if the factors are invalid
  SparseLu factors_;
  Trend trend_;  ///< of the potentials
  bool is_solved_ = false;
};

}  // namespace whorl::film
