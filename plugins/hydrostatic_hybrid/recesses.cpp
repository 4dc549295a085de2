#include "recesses.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "film/spacing.h"

namespace whorl::film {
namespace {

using plugin::BadParameter;

constexpr double slack = 1e-9;  // relative tolerance for round-off when sizes are compared
constexpr double growth = 0.8;

}  // namespace

void Recesses::declare(plugin::Schema& schema) {
  schema.integer("recesses", "Number of equally spaced recesses; 0 gives a plain bearing.")
      .required()
      .at_least(0)
      .at_most(64);
  schema.number("first_recess_angle", "rad", "Angle of the centre of the first recess, from x towards y.")
      .defaults_to("0 deg");
  schema.number("recess_arc", "rad", "Angle that each recess spans; a single recess of 360 deg is a ring.").above(0);
  schema
      .number("recess_length", "m",
              "Length of each recess: axial in a journal bearing, radial in a thrust pad. The recess is centred on the "
              "film.")
      .above(0);
  schema
      .number("recess_depth", "m",
              "Depth of each recess. When absent, a recess has a uniform pressure and no friction.")
      .above(0);
  schema
      .number("feed_side", "m",
              "Side of the square inlet through which oil enters a recess that has a `recess_depth`; "
              "`restrictor_diameter` when absent.")
      .above(0);
  schema
      .number("recess_volume", "m^3",
              "Volume of oil in each recess and in its drillings, up to the restrictor. With this or `bulk_modulus`, "
              "that oil is compressible. The default is the area of a recess times `recess_depth`.")
      .above(0);
  schema.number("bulk_modulus", "Pa", "Bulk modulus of the oil in the recesses. Air in the oil lowers it greatly.")
      .defaults_to("1.5 GPa")
      .at_least(1e5);
}

Recesses::Recesses(const plugin::Parameters& parameters, const Surface& surface, bool is_fed)
    : surface_(surface),
      is_fed_(is_fed),
      count_(parameters.integer("recesses")),
      depth_(std::numeric_limits<double>::infinity()) {
  if (!is_fed)
    refuse_keys(parameters, {"recess_volume", "bulk_modulus", "entrance_loss"},
                "without recesses that restrictors feed");
  if (count_ == 0) {
    if (is_fed)
      throw BadParameter("restrictor", "it needs recesses to feed; a plain bearing has restrictor = \"none\"");
    refuse_keys(parameters, {"recess_arc", "recess_length", "recess_depth", "feed_side"}, "without recesses");
    return;
  }
  first_angle_ = parameters.number("first_recess_angle");
  arc_ = parameters.number("recess_arc");
  length_ = parameters.number("recess_length");
  if (count_ == 1 && std::abs(arc_ / (2 * pi) - 1) < slack) {
    arc_ = 2 * pi;
  } else if (count_ * arc_ > 2 * pi * (1 - slack)) {
    throw BadParameter("recess_arc", std::to_string(count_) + " recesses of " + rounded(arc_ * 180 / pi) +
                                         " deg overlap, or leave no land between them");
  }
  if (length_ > surface.width() * (1 + slack))
    throw BadParameter("recess_length",
                       "it is more than the film's width of " + rounded(1e3 * surface.width()) + " mm");
  if (length_ > surface.width() * (1 - slack)) {
    if (is_fed || is_ring() || surface.is_disc())
      throw BadParameter("recess_length", "it leaves no land between the recess and the film's edge");
    length_ = surface.width();
  }
  if (is_fed && parameters.has("recess_depth"))
    read_feed_patch(parameters);
  else if (parameters.has("recess_depth") || parameters.has("feed_side"))
    parameters.warn(is_fed ? "feed_side has no effect without recess_depth"
                           : "recess_depth and feed_side have no effect on grooves at ambient pressure");
  read_capacity(parameters);
}

void Recesses::read_capacity(const plugin::Parameters& parameters) {
  if (!parameters.has("recess_volume") && !parameters.given("bulk_modulus")) return;
  if (!parameters.has("recess_volume") && !is_shallow())
    throw BadParameter("bulk_modulus", "give recess_volume or recess_depth too");
  capacity_ = parameters.number_or("recess_volume", arc_ * middle_radius() * length_ * depth_) /
              parameters.number("bulk_modulus");
}

void Recesses::read_feed_patch(const plugin::Parameters& parameters) {
  depth_ = parameters.number("recess_depth");
  const char* key = parameters.has("feed_side") ? "feed_side" : "restrictor_diameter";
  feed_side_ = parameters.number(key);
  if (feed_side_ > std::min(length_, arc_ * middle_radius()) * (1 - slack))
    throw BadParameter(key, "the oil inlet must be smaller than its recess");
}

bool Recesses::is_shallow() const { return std::isfinite(depth_); }

Grid Recesses::grid(int division) const {
  const double width = surface_.width();
  const double edge = width / 60;
  const Spacing across{width / 8, growth, division};
  // A film without a feed needs more columns, because the boundary of its cavity determines the coefficients.
  const int columns = is_fed_ ? 24 : 64;
  std::vector<Mark> rows{{surface_.start, edge}, {surface_.end, edge}};
  if (count_ == 0) return {even_angles(columns * division), graded_line(rows, across)};

  const double radius = middle_radius();
  const double pitch = 2 * pi / count_;
  const bool has_end_lands = length_ < width;
  const double end_land = has_end_lands ? (width - length_) / 2 : width;
  const double side_land = is_ring() ? width : (pitch - arc_) * radius;
  // The pressure gradient is singular at the corners of a recess and of its inlet, so the cells are small there. The
  // shallower the recess, the stronger is the singularity at the inlet.
  const double rim = std::min({end_land, side_land, length_, has_end_lands ? arc_ * radius : width}) / 12;
  const double feed = feed_side_ * std::clamp((1 + depth_ / surface_.clearance) / 8, 0.125, 1.0);
  const auto around_centre = [](std::vector<Mark>& marks, double centre, double size, double cell) {
    marks.insert(marks.end(), {{centre - size / 2, cell}, {centre + size / 2, cell}});
    std::ranges::sort(marks, {}, &Mark::at);
  };
  if (has_end_lands) {
    rows.front().cell = rows.back().cell = end_land / 4;
    around_centre(rows, middle(), length_, rim);
  }
  std::vector<Mark> sector;
  if (!is_ring()) around_centre(sector, first_angle_, arc_, rim / radius);
  if (is_shallow()) {
    around_centre(rows, middle(), feed_side_, feed);
    around_centre(sector, first_angle_, feed_side_ / radius, feed / radius);
  }
  if (sector.empty()) return {even_angles(columns * division), graded_line(rows, across)};
  sector.push_back({sector.front().at + pitch, sector.front().cell});
  return {repeated_around(graded_line(sector, {2 * pi / columns, growth, division}), count_),
          graded_line(rows, across)};
}

int Recesses::holding(double angle, double across, double arc, double length) const {
  if (count_ == 0 || std::abs(across - middle()) > length / 2 + slack * surface_.width()) return -1;
  const double pitch = 2 * pi / count_;
  const double steps = std::round((angle - first_angle_) / pitch);
  if (std::abs(angle - first_angle_ - steps * pitch) > arc / 2 + slack) return -1;
  return static_cast<int>(steps - count_ * std::floor(steps / count_));
}

/// A channel crosses a rim if just one of its ends lies in a recess. The oil has some speed in a shallow recess
/// already.
void Recesses::mark_rims(Network& net, double rim_loss) const {
  const Grid& mesh = net.grid;
  const auto is_inside = [&](int point) {
    return holding(mesh.angles[point % mesh.columns()], mesh.across[point / mesh.columns()], arc_, length_) >= 0;
  };
  const double gain = 1 - std::pow(surface_.clearance / (surface_.clearance + depth_), 2);
  for (Channel& channel : net.channels) {
    if (is_inside(channel.from_point) == is_inside(channel.to_point)) continue;
    const int row = channel.from_point / mesh.columns();
    const double length = channel.sweep != 0 ? net.points[channel.from_point].radius *
                                                   mesh.angle_step(channel.from_point % mesh.columns())
                                             : mesh.across[row + 1] - mesh.across[row];
    channel.entry = (is_inside(channel.from_point) ? 1 : -1) * rim_loss * gain / std::pow(channel.shape * length, 2);
  }
}

Network Recesses::network(int division, double rim_loss) const {
  Network net(surface_, grid(division));
  for (int k = 0; k < count_; ++k) {
    net.feeds.push_back(is_fed_ ? net.add_node() : drain_node);
    if (is_fed_) net.passages.push_back({supply_node, net.feeds.back(), 0});
  }
  const Grid& mesh = net.grid;
  const double level_arc = is_shallow() ? feed_side_ / middle_radius() : arc_;  // arc of the region of uniform pressure
  const double level_length = is_shallow() ? feed_side_ : length_;
  for (int row = 1; row + 1 < mesh.rows(); ++row) {
    for (int column = 0; column < mesh.columns(); ++column) {
      const int recess = holding(mesh.angles[column], mesh.across[row], level_arc, level_length);
      if (recess >= 0) net.points[mesh.point(row, column)].node = net.feeds[recess];
    }
  }
  net.connect([&](int row, int column) {
    const double angle = mesh.angles[column] + mesh.angle_step(column) / 2;
    return holding(angle, (mesh.across[row] + mesh.across[row + 1]) / 2, arc_, length_) >= 0 ? depth_ : 0;
  });
  if (is_fed_) mark_rims(net, rim_loss);
  return net;
}

}  // namespace whorl::film
