#include "holes.h"

#include <algorithm>
#include <cmath>

#include "film/spacing.h"

namespace whorl::film {
namespace {

using plugin::BadParameter;

/// Peaceman's equivalent radius, exp(-Euler's constant) / 4 sqrt(dx^2 + dy^2). At this distance from a point source,
/// the exact logarithmic field has the value that the grid gives at the source's node.
double equivalent_radius(double cell_around, double cell_across) {
  return std::exp(-std::numbers::egamma) / 4 * std::hypot(cell_around, cell_across);
}

/// Whether a hole is too small for the grid to resolve. Its rim is then joined to its node by the shape factor
/// 2 pi / ln(equivalent / rim_radius). The margin of 5 % keeps that factor finite.
bool is_below_grid(double rim_radius, double equivalent) { return rim_radius < 0.95 * equivalent; }

void check_fit(const Holes& holes, const Surface& surface, const char* key) {
  const double rim = 2 * holes.rim_radius;
  const std::string what = std::string(holes.is_pocketed ? "pockets" : "holes") + " of " + rounded(1e3 * rim) + " mm ";
  if (holes.has_central_hole && holes.rim_radius >= surface.end) throw BadParameter(key, what + "lie outside the pad");
  for (size_t i = 0; i < holes.rows.size(); ++i) {
    const double row = holes.rows[i];
    if (row - rim / 2 <= surface.start || row + rim / 2 >= surface.end)
      throw BadParameter(key, what + "in one of these rows lie outside the film, or cross its edge");
    if (i > 0 ? row - holes.rows[i - 1] <= rim : holes.has_central_hole && row <= rim)
      throw BadParameter(key, what + "in two of these rows overlap");
    if (holes.per_row > 1 && 2 * surface.radius_at(row) * std::sin(pi / holes.per_row) <= rim)
      throw BadParameter("holes_per_row", std::to_string(holes.per_row) + " " + what + "overlap in their row");
  }
}

/// The size of the coarsest grid's cells at the holes of a row.
double cell_at_row(const Holes& holes, const Surface& surface, size_t index) {
  const double row = holes.rows[index];
  const double circle = 2 * pi * surface.radius_at(row);
  const double before = row - (index > 0 ? holes.rows[index - 1] : surface.start);
  const double after = (index + 1 < holes.rows.size() ? holes.rows[index + 1] : surface.end) - row;
  const double cell = std::min({circle / holes.per_row / 4, circle / 48, surface.width() / 8, before / 3, after / 3});
  if (is_below_grid(holes.rim_radius, equivalent_radius(0.45 * cell, 0.45 * cell))) return cell;
  return std::min(cell / 2, 2 * holes.rim_radius);  // a rim that the grid must resolve
}

Grid grid_for(const Holes& holes, const Surface& surface, int division) {
  const double edge = surface.width() / 50;
  std::vector<Mark> marks{{surface.start, surface.is_disc() ? surface.width() : edge}};
  if (holes.has_central_hole) marks = {{holes.rim_radius, holes.rim_radius / 2}};
  const double pitch = 2 * pi / holes.per_row;
  double angle_at_holes = pitch;
  for (size_t i = 0; i < holes.rows.size(); ++i) {
    marks.push_back({holes.rows[i], cell_at_row(holes, surface, i)});
    angle_at_holes = std::min(angle_at_holes, marks.back().cell / surface.radius_at(holes.rows[i]));
  }
  marks.push_back({surface.end, edge});
  const Vector across = graded_line(marks, {surface.width() / 8, 0.5, division});
  if (holes.rows.empty()) return {even_angles(16 * division), across};
  const Spacing around{std::min(pitch / 4, 2 * pi / 32), 0.5, division};
  return {repeated_around(graded_line({{0, angle_at_holes}, {pitch, angle_at_holes}}, around), holes.per_row), across};
}

/// One hole, centred on a grid point. Distances from it are measured in a conformal map that makes the grid
/// rectangular: a journal is unrolled, and a pad is mapped to (angle, ln radius).
class Site {
 public:
  Site(const Network& network, int row, int column)
      : grid_(&network.grid), is_journal_(network.surface.is_journal), row_(row), column_(column) {
    radius_ = network.points[point()].radius;
  }

  [[nodiscard]] int point() const { return grid_->point(row_, column_); }
  [[nodiscard]] double around(int column) const {
    const double angle = grid_->angles[(column + grid_->columns()) % grid_->columns()];
    return radius_ * std::remainder(angle - grid_->angles[column_], 2 * pi);
  }
  [[nodiscard]] double across(int row) const {
    const double there = grid_->across[std::clamp(row, 0, grid_->rows() - 1)];
    return is_journal_ ? there - grid_->across[row_] : radius_ * std::log(std::max(there / radius_, 1e-3));
  }
  [[nodiscard]] double distance(int point) const {
    return std::hypot(around(point % grid_->columns()), across(point / grid_->columns()));
  }
  [[nodiscard]] double node_radius() const {
    return equivalent_radius(radius_ * grid_->angle_width(column_), (across(row_ + 1) - across(row_ - 1)) / 2);
  }
  /// The angle that the face between a channel's two finite volumes subtends at the hole.
  [[nodiscard]] double face_angle(const Channel& channel) const {
    const int row = channel.from_point / grid_->columns();
    const int column = channel.from_point % grid_->columns();
    const double x = (around(column) + around(column + 1)) / 2;
    const double y = (across(row) + across(row + 1)) / 2;
    const double other_x = channel.sweep != 0 ? x : (around(column - 1) + around(column)) / 2;
    const double other_y = channel.sweep != 0 ? (across(row - 1) + across(row)) / 2 : y;
    return std::abs(std::atan2(x * other_y - y * other_x, x * other_x + y * other_y));
  }

 private:
  const Grid* grid_;
  bool is_journal_;
  int row_, column_;
  double radius_ = 0;
};

/// Near a rim that the grid resolves, gives each channel the shape factor (face angle) / |ln(r_to / r_from)|, which is
/// exact for the logarithmic field of the hole. For each point near such a hole, `owners` holds the nearest one.
void fit_channels_to_rims(Network& network, const std::vector<const Site*>& owners, double rim_radius) {
  for (Channel& channel : network.channels) {
    const Site* site = owners[channel.from_point];
    const Site* other = owners[channel.to_point];
    if (site == nullptr || site != other) continue;
    const double from = std::max(site->distance(channel.from_point), rim_radius);
    const double to = std::max(site->distance(channel.to_point), rim_radius);
    channel.shape = site->face_angle(channel) / std::abs(std::log(to / from));
  }
}

/// Merges the points inside each rim that the grid resolves into one node. Returns, for each point, the nearest such
/// hole, or null if none is near.
std::vector<const Site*> merge_within_rims(Network& network, const std::vector<Site>& sites, const Holes& holes) {
  const Grid& grid = network.grid;
  const int per_hole = grid.columns() / holes.per_row;
  std::vector<const Site*> owners(network.points.size(), nullptr);
  for (int point = 0; point < std::ssize(owners) && !sites.empty(); ++point) {
    const int row = nearest(holes.rows, grid.across[point / grid.columns()]);
    const int hole = (point % grid.columns() + per_hole / 2) / per_hole % holes.per_row;
    const Site& site = sites[row * holes.per_row + hole];
    if (is_below_grid(holes.rim_radius, site.node_radius())) continue;
    const double distance = site.distance(point);
    const double reach = holes.rim_radius + 20 * site.node_radius();
    if (distance < std::min(reach, 2 * network.points[site.point()].radius)) owners[point] = &site;
    if (distance > 1.001 * holes.rim_radius || network.points[point].node != Network::no_node) continue;
    int& centre = network.points[site.point()].node;
    if (centre == Network::no_node) centre = network.add_node();
    network.points[point].node = centre;
  }
  return owners;
}

}  // namespace

void Holes::declare(plugin::Schema& schema) {
  schema
      .choice(
          "restrictor", "inherent pocketed",
          "Type of restrictor. The throat is the gap around the hole if `inherent`, and the hole itself if `pocketed`.")
      .required();
  schema.number("hole_diameter", "m", "Diameter of each feed hole.").required().at_least(1e-6);
  schema.integer("holes_per_row", "Number of holes in each row. They are equally spaced, with the first on the x axis.")
      .required()
      .at_least(1)
      .at_most(1000);
  schema.list("row_offsets", "m",
              "Axial position of each row of holes in a journal bearing, measured from its centre.");
  schema
      .list("row_diameters", "m",
            "Diameter of each row of holes in a thrust pad; 0 gives one hole at the centre of a disc.")
      .at_least(0);
  schema.number("pocket_diameter", "m", "Diameter of the pocket at each pocketed hole.").above(0);
  schema
      .number("pocket_volume", "m^3",
              "Volume of each pocket, not counting the film over it. The gas in it can cause pneumatic hammer.")
      .at_least(0);
}

Holes::Holes(const plugin::Parameters& parameters, const Surface& surface)
    : is_pocketed(parameters.choice("restrictor") == "pocketed"),
      diameter(parameters.number("hole_diameter")),
      rim_radius(diameter / 2),
      per_row(parameters.integer("holes_per_row")) {
  if (is_pocketed) {
    rim_radius = parameters.number("pocket_diameter") / 2;
    pocket_volume = parameters.number("pocket_volume");
    if (rim_radius < diameter / 2) throw BadParameter("pocket_diameter", "it must be at least hole_diameter");
  } else {
    refuse_keys(parameters, {"pocket_diameter", "pocket_volume"}, "unless restrictor = \"pocketed\"");
  }
  const char* key = surface.is_journal ? "row_offsets" : "row_diameters";
  refuse_keys(parameters, {surface.is_journal ? "row_diameters" : "row_offsets"},
              std::string("for this shape; give ") + key);
  for (const double value : parameters.list(key)) rows.push_back(surface.is_journal ? value : value / 2);
  if (rows.empty()) throw BadParameter(key, "it needs at least one row");
  std::ranges::sort(rows);
  has_central_hole = surface.is_disc() && rows.front() == 0;
  if (has_central_hole) rows.erase(rows.begin());
  if (rows.empty() && per_row > 1) throw BadParameter("holes_per_row", "holes at the centre overlap; it must be 1");
  check_fit(*this, surface, key);
}

Network Holes::network(const Surface& surface, int division) const {
  Network net(surface, grid_for(*this, surface, division));
  std::vector<Site> sites;
  for (const double row : rows) {
    for (int k = 0; k < per_row; ++k)
      sites.emplace_back(net, nearest(net.grid.across, row), k * net.grid.columns() / per_row);
  }
  const std::vector<const Site*> owners = merge_within_rims(net, sites, *this);
  net.connect();
  fit_channels_to_rims(net, owners, rim_radius);

  const auto feed = [&](int node, int point) {
    net.volumes[node] += pocket_volume;
    net.passages.push_back({supply_node, node, pi * diameter * diameter / 4, 0, point});
    net.feeds.push_back(node);
  };
  if (has_central_hole) {  // the first ring of the grid is the central hole's rim
    net.points.push_back({net.points.front().node, surface.gap_gradients(0, 0), pi * rim_radius * rim_radius, 0});
    feed(net.points.back().node, static_cast<int>(net.points.size()) - 1);
  }
  for (const Site& site : sites) {
    int node = net.points[site.point()].node;
    if (is_below_grid(rim_radius, site.node_radius())) {  // add the film between the rim and Peaceman's radius
      const int rim = net.add_node();
      net.channels.push_back(
          {rim, node, site.point(), site.point(), 2 * pi / std::log(site.node_radius() / rim_radius)});
      node = rim;
    }
    feed(node, site.point());
  }
  return net;
}

}  // namespace whorl::film
