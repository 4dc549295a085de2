// A gas bearing fed through a porous wall, or a self-acting one without feed.
#include <algorithm>

#include "film/gas.h"
#include "film/spacing.h"

namespace whorl::film {
namespace {

class PorousFeed final : public Gas {
 public:
  explicit PorousFeed(const plugin::Parameters& parameters)
      : Gas(parameters, parameters.number("permeability") > 0), permeability_(parameters.number("permeability")) {
    if (parameters.has("transient_cells_around")) columns_in_time_ = parameters.integer("transient_cells_around");
    if (permeability_ == 0) return;
    thickness_ = parameters.number("wall_thickness");
    porosity_ = parameters.number_or("porosity", 0);
    inertial_resistance_ = parameters.has("inertial_permeability") ? 1 / parameters.number("inertial_permeability") : 0;
    sideways_ = parameters.flag("sideways_flow");
    if (!parameters.has("porosity"))
      parameters.warn("without porosity the pores store no gas, so pneumatic hammer is not assessed");
    if (!sideways_ && thickness_ > 0.2 * std::min(surface.width(), 2 * surface.outer_radius)) {
      parameters.warn(
          "the porous wall is thick against the film's width, so load and stiffness may be overrated by 5 % or more; "
          "set "
          "sideways_flow = true");
    }
  }

  /// Darcy's law with Forchheimer's term: drop / (2 R T length) = viscosity flux / permeability + resistance flux^2.
  [[nodiscard]] Flow flow_through(const Passage& passage, double from, double to, double /*gap*/) const override {
    const double per_drop = 1 / (2 * pressure_per_density * passage.length);
    const double gradient = per_drop * (from - to);
    const double viscous = viscosity / permeability_;
    const double root = std::sqrt(viscous * viscous + 4 * inertial_resistance_ * std::abs(gradient));
    const double slope = passage.area * per_drop / root;
    return {passage.area * 2 * gradient / (viscous + root), slope, -slope};
  }

  /// The second wave around the axis then changes the coefficients by about 1e-4.
  [[nodiscard]] bool is_nearly_axisymmetric(const Six& displacement) const override {
    return surface.runout(displacement) < 0.01 * surface.least_gap(displacement);
  }

  [[nodiscard]] Network network(int division, bool nearly_axisymmetric) const override {
    return with_columns(nearly_axisymmetric ? 4 : division * (sideways_ ? 10 : surface.is_journal ? 32 : 24), division);
  }

  [[nodiscard]] Network network_in_time(int division) const override {
    return columns_in_time_ ? with_columns(division * *columns_in_time_, division) : network(division, false);
  }

  [[nodiscard]] bool has_linear_passages() const override { return inertial_resistance_ == 0; }

 private:
  [[nodiscard]] Network with_columns(int columns, int division) const {
    Network net(surface, {even_angles(columns), rows(division)});
    net.connect();
    if (permeability_ > 0) add_wall(net, division);
    return net;
  }

  /// The pressure falls to ambient within a strip along each edge, which narrows as the wall feeds more freely.
  [[nodiscard]] Vector rows(int division) const {
    const double width = surface.width();
    double edge = width / 80;
    if (permeability_ > 0) {
      const double strip = std::sqrt(thickness_ * std::pow(surface.clearance, 3) / (12 * permeability_));
      edge = std::clamp(strip / 12, 1e-4 * width, edge);
    }
    const double first = surface.is_disc() ? width : surface.is_journal ? edge : std::min(edge, surface.start / 4);
    return graded_line({{surface.start, first}, {surface.end, edge}}, {width / 8, sideways_ ? 0.8 : 0.55, division});
  }

  /// Layers of nodes behind the film, from its face to the supply. They crowd at the face, since a vibration reaches
  /// only a little way in. A wall that neither stores gas nor spreads it needs none.
  void add_wall(Network& net, int division) const {
    const bool layered = porosity_ > 0 || sideways_;
    const Vector depths = layered ? graded_line({{0, thickness_ / (porosity_ > 0 ? 50 : 20)}, {thickness_, thickness_}},
                                                {thickness_ / 3, 0.7, division})
                                  : Vector{0, thickness_};
    std::vector<int> nodes;
    nodes.reserve(net.points.size());
    for (const Point& point : net.points) nodes.push_back(point.node);
    for (size_t layer = 0; layer + 1 < depths.size(); ++layer) {
      const double step = depths[layer + 1] - depths[layer];
      const double own = (depths[layer + 1] - depths[layer > 0 ? layer - 1 : 0]) / 2;
      if (sideways_) add_sideways_passages(net, nodes, own, widening(depths[layer]));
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

  /// A thick bush grows in circumference with depth.
  [[nodiscard]] double widening(double depth) const {
    return sideways_ && surface.is_journal ? 1 + depth / surface.outer_radius : 1;
  }

  /// A layer is joined like the film before it. The wall's sides are sealed.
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
  bool sideways_ = false;
  std::optional<int> columns_in_time_;
};

class AerostaticPorous : public GasBearing {
 public:
  static void declare(plugin::Schema& schema) {
    Gas::declare(schema);
    schema.number("permeability", "m^2", "Of the wall; 0 gives a self-acting bearing, which needs no supply.")
        .required()
        .at_least(0)
        .at_most(1e-9);
    schema.number("wall_thickness", "m", "From the supply to the film.").at_least(1e-6).at_most(1);
    schema.number("porosity", "", "The open share of the wall's volume. The gas in it can cause pneumatic hammer.")
        .at_least(0)
        .below(1);
    schema
        .number("inertial_permeability", "m",
                "Forchheimer's, the inverse of the inertial resistance; none when absent.")
        .above(0);
    schema.flag("sideways_flow", "Lets gas flow along the wall as well as through it; the wall's sides are sealed.")
        .defaults_to("false");
    schema
        .integer("transient_cells_around",
                 "Of the coarser grid in a run in time; as in steady analyses when absent. Few are quicker, and "
                 "enough near the centre.")
        .at_least(4)
        .at_most(256);
  }
  explicit AerostaticPorous(const plugin::Parameters& parameters)
      : GasBearing(std::make_unique<PorousFeed>(parameters)) {}
};

}  // namespace
}  // namespace whorl::film

WHORL_EXPORT_BEARING(whorl::film::AerostaticPorous, "aerostatic_porous",
                     "A gas journal or thrust pad fed through a porous wall, or self-acting.")
