// A gas bearing fed through a porous wall, or a self-acting one without feed.
#include <algorithm>

#include "film/gas_bearing.h"
#include "film/spacing.h"

namespace whorl::film {
namespace {

/// Limits on t / l, where t is the wall's thickness. The film's pressure falls to ambient over an edge strip of width
/// l = sqrt(t h^3 / (12 k)), for the permeability k and the gap h. Parallel to the surface, the wall conducts (t / l)^2
/// times as well as the film. So for a small t / l the gas crosses the wall straight (the thin-wall model).
/// The three-dimensional model takes up to a hundred times as long, so it is used only above `thick_wall_ratio`. Above
/// `doubtful_wall_ratio` the thin-wall model is in error by about 3 % or more, which gives a warning.
constexpr double thick_wall_ratio = 0.8;
constexpr double doubtful_wall_ratio = 0.6;

class PorousFeed final : public Gas {
 public:
  explicit PorousFeed(const plugin::Parameters& parameters)
      : Gas(parameters, parameters.number("permeability") > 0), permeability_(parameters.number("permeability")) {
    if (parameters.has("transient_cells_around")) columns_in_time_ = parameters.integer("transient_cells_around");
    if (permeability_ == 0) return;
    thickness_ = parameters.number("wall_thickness");
    porosity_ = parameters.number_or("porosity", 0);
    inertial_resistance_ = parameters.has("inertial_permeability") ? 1 / parameters.number("inertial_permeability") : 0;
    slip_pressure_ = parameters.number_or("klinkenberg_pressure", 0);
    if (parameters.has("sideways_flow")) sideways_ = parameters.flag("sideways_flow");
    if (!parameters.has("porosity"))
      parameters.warn("without porosity the pores store no gas, so pneumatic hammer is not assessed");
  }

  /// The Darcy-Forchheimer law for the mass flux G through a passage of length L and permeability k:
  ///   (p_from^2 - p_to^2) / (2 R T L) = mu G / k + inertial_resistance G |G|.
  /// The quadratic is solved in the form that has no cancellation. Klinkenberg's permeability, k (1 + b / p), replaces
  /// p^2 with p^2 + 2 b p.
  [[nodiscard]] Flow flow_through(const Passage& passage, double from, double to, double /*gap*/) const override {
    const Sloped upstream = with_slip(from);
    const Sloped downstream = with_slip(to);
    const double per_drop = 1 / (2 * pressure_per_density * passage.length);
    const double gradient = per_drop * (upstream.value - downstream.value);
    const double viscous = viscosity / permeability_;
    const double root = std::sqrt(viscous * viscous + 4 * inertial_resistance_ * std::abs(gradient));
    const double slope = passage.area * per_drop / root;
    return {passage.area * 2 * gradient / (viscous + root), slope * upstream.slope, -slope * downstream.slope};
  }

  /// A film counts as axisymmetric if its runout is below 1 % of the gap. The second harmonic around the axis then
  /// changes the coefficients by only about 1e-4.
  [[nodiscard]] NetworkChoice network_for(const Motion& motion) const override {
    return {surface.runout(motion.displacement) < 0.01 * (surface.least_gap(motion.displacement) + motion.growth),
            sideways_.value_or(wall_ratio(motion) > thick_wall_ratio)};
  }

  [[nodiscard]] Network network(int division, const NetworkChoice& choice) const override {
    const int columns = choice.sideways_flow ? 10 : surface.is_journal ? 32 : 24;
    return with_columns(choice.nearly_axisymmetric ? 4 : division * columns, division, choice.sideways_flow);
  }

  [[nodiscard]] Network network_in_time(int division) const override {
    const bool sideways = network_for({}).sideways_flow;
    return columns_in_time_ ? with_columns(division * *columns_in_time_, division, sideways)
                            : network(division, {false, sideways});
  }

  void check_in_time(const Motion& motion, const plugin::Host& host) const override {
    if (network_for(motion).sideways_flow == network_for({}).sideways_flow) return;
    host.warn(
        "wall_in_time",
        "a transient analysis chooses the thin or thick model of the porous wall by the nominal clearance, but the "
        "gap in this run needs the other model, so its forces differ from the steady ones; set sideways_flow = true");
  }

  void report(const FilmSet& /*films*/, const Motion& motion, const plugin::Host& host) const override {
    if (permeability_ == 0) return;
    const bool sideways = network_for(motion).sideways_flow;
    host.output("sideways_flow", sideways ? 1 : 0);
    if (sideways && edge_sink(mean_gap(motion)) < std::max(edge_cell(true), face_cell(true)) / 3) {
      host.warn(
          "wall_edge",
          "the gap is so far below the nominal one that the grid does not resolve the porous wall at the film's edge, "
          "so the flow comes out too high and the load a few percent too low; give a nominal gap near the working gap");
    }
    if (sideways || wall_ratio(motion) <= doubtful_wall_ratio) return;
    host.warn("thin_wall", std::string("the porous wall is modelled as thin, but at this gap gas also flows along the "
                                       "wall, so the flow comes out too low and the load and stiffness too high, by ") +
                               (wall_ratio(motion) > thick_wall_ratio ? "5 % or far more" : "3 to 10 %") +
                               "; set sideways_flow = true");
  }

  [[nodiscard]] bool has_linear_passages() const override { return inertial_resistance_ == 0 && slip_pressure_ == 0; }

 private:
  /// Klinkenberg's potential p^2 + 2 b p, and its derivative with respect to p^2.
  [[nodiscard]] Sloped with_slip(double potential) const {
    if (slip_pressure_ == 0) return {potential, 1};
    const double absolute = std::sqrt(potential);
    return {potential + 2 * slip_pressure_ * absolute, 1 + slip_pressure_ / absolute};
  }

  /// The width l of the strip along an edge in which the film's pressure falls to ambient.
  [[nodiscard]] double edge_strip(double gap) const {
    return std::sqrt(thickness_ * std::pow(gap, 3) / (12 * permeability_));
  }

  /// The width h^3 / (12 k) of the strip through which gas leaves a thick wall. A layer of wall of this depth conducts
  /// as well as the film.
  [[nodiscard]] double edge_sink(double gap) const { return std::pow(gap, 3) / (12 * permeability_); }

  /// The gap averaged around the axis. Of two opposed pads, this is the smaller gap.
  [[nodiscard]] double mean_gap(const Motion& motion) const {
    return surface.least_gap(motion.displacement) + surface.runout(motion.displacement) + motion.growth;
  }

  [[nodiscard]] double wall_ratio(const Motion& motion) const {
    return permeability_ > 0 ? thickness_ / edge_strip(mean_gap(motion)) : 0;
  }

  /// The cell size at the film's edges. It must resolve the edge strip, which narrows as the permeability rises.
  [[nodiscard]] double edge_cell(bool sideways) const {
    const double widest = surface.width() / 80;
    if (permeability_ == 0) return widest;
    const double wanted =
        std::min(edge_strip(surface.clearance) / 12, sideways ? edge_sink(surface.clearance) / 2 : widest);
    return std::clamp(wanted, 1e-4 * surface.width(), widest);
  }

  /// The thickness of the wall's first layer of cells, next to the film.
  [[nodiscard]] double face_cell(bool sideways) const {
    const double deepest = thickness_ / (porosity_ > 0 ? 50 : 20);
    return sideways ? std::clamp(edge_sink(surface.clearance) / 2, 1e-3 * thickness_, deepest) : deepest;
  }

  [[nodiscard]] Network with_columns(int columns, int division, bool sideways) const {
    Network net(surface, {even_angles(columns), rows(division, sideways)});
    net.connect();
    if (permeability_ > 0) add_wall(net, division, sideways);
    return net;
  }

  [[nodiscard]] Vector rows(int division, bool sideways) const {
    const double width = surface.width();
    const double edge = edge_cell(sideways);
    const double first = surface.is_disc() ? width : surface.is_journal ? edge : std::min(edge, surface.start / 4);
    return graded_line({{surface.start, first}, {surface.end, edge}}, {width / 8, sideways ? 0.8 : 0.55, division});
  }

  /// Adds layers of nodes in the wall, from the film to the supply. The layers are thinnest next to the film, because a
  /// pressure oscillation penetrates only a short distance. A thin wall without porosity needs no layers.
  void add_wall(Network& net, int division, bool sideways) const {
    // The circumference of a thick bush grows with the depth into the wall.
    const auto widening = [&](double depth) {
      return sideways && surface.is_journal ? 1 + depth / surface.outer_radius : 1;
    };
    const bool layered = porosity_ > 0 || sideways;
    const Vector depths =
        layered ? graded_line({{0, face_cell(sideways)}, {thickness_, thickness_}}, {thickness_ / 3, 0.7, division})
                : Vector{0, thickness_};
    std::vector<int> nodes;
    nodes.reserve(net.points.size());
    for (const Point& point : net.points) nodes.push_back(point.node);
    for (size_t layer = 0; layer + 1 < depths.size(); ++layer) {
      const double step = depths[layer + 1] - depths[layer];
      const double own = (depths[layer + 1] - depths[layer > 0 ? layer - 1 : 0]) / 2;
      if (sideways) add_sideways_passages(net, nodes, own, widening(depths[layer]));
      const bool is_last = layer + 2 == depths.size();
      for (size_t i = 0; i < nodes.size(); ++i) {
        const bool shares_centre = surface.is_disc() && i > 0 && i < net.grid.angles.size();
        const int behind = is_last ? supply_node : shares_centre ? nodes[0] : net.add_node();
        const double area = net.points[i].area;
        net.volumes[nodes[i]] += porosity_ * area * widening(depths[layer]) * own;
        net.passages.push_back({behind, nodes[i], area * widening(depths[layer] + step / 2), step});
        nodes[i] = behind;
      }
    }
  }

  /// Joins the nodes of one wall layer in the same pattern as the film's nodes. The sides of the wall are sealed.
  static void add_sideways_passages(Network& net, const std::vector<int>& nodes, double thickness, double widening) {
    const Grid& grid = net.grid;
    for (const Channel& channel : net.channels) {
      const bool around = channel.sweep != 0;
      const double length =
          around ? net.points[channel.from_point].radius * grid.angle_step(0)
                 : grid.across[channel.to_point / grid.columns()] - grid.across[channel.from_point / grid.columns()];
      net.passages.push_back({nodes[channel.from_point], nodes[channel.to_point],
                              channel.shape * length * thickness * (around ? 1 : widening),
                              length * (around ? widening : 1)});
    }
  }

  double permeability_;
  double thickness_ = 0;
  double porosity_ = 0;
  double inertial_resistance_ = 0;  // 1/m
  double slip_pressure_ = 0;        // Pa: Klinkenberg's b
  std::optional<bool> sideways_;    // `sideways_flow`, if the user gave it
  std::optional<int> columns_in_time_;
};

class AerostaticPorous : public GasBearing {
 public:
  static void declare(plugin::Schema& schema) {
    Gas::declare(schema);
    schema
        .number("permeability", "m^2",
                "Permeability of the porous wall; 0 gives a self-acting bearing, which needs no supply.")
        .required()
        .at_least(0)
        .at_most(1e-9);
    schema.number("wall_thickness", "m", "Thickness of the porous wall, from the supply to the film.")
        .at_least(1e-6)
        .at_most(1);
    schema
        .number("porosity", "",
                "Fraction of the wall's volume that is open pores. The gas in the pores can cause pneumatic hammer.")
        .at_least(0)
        .below(1);
    schema
        .number("inertial_permeability", "m",
                "Forchheimer's inertial permeability of the wall, the inverse of its inertial resistance. When absent, "
                "the wall has no inertial resistance.")
        .above(0);
    schema
        .number("klinkenberg_pressure", "Pa",
                "Klinkenberg's constant b in the permeability k (1 + b / p), which models slip in the pores; 0 when "
                "absent.")
        .at_least(0)
        .at_most(1e7);
    schema.flag("sideways_flow",
                "Whether gas flows along the wall as well as through it (the thick-wall model, with sealed sides). "
                "When absent, Whorl chooses from the wall's thickness and permeability and the gap.");
    schema
        .integer("transient_cells_around",
                 "Number of cells around the axis on the coarser grid of a transient analysis; the same as in steady "
                 "analyses when absent. Fewer cells are faster, and are enough at small eccentricity.")
        .at_least(4)
        .at_most(256);
  }
  explicit AerostaticPorous(const plugin::Parameters& parameters)
      : GasBearing(std::make_unique<PorousFeed>(parameters)) {}
};

}  // namespace
}  // namespace whorl::film

WHORL_EXPORT_BEARING(whorl::film::AerostaticPorous, "aerostatic_porous",
                     "A gas journal bearing or thrust pad that is fed through a porous wall, or is self-acting.")
