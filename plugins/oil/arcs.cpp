#include "oil/arcs.h"

#include <algorithm>
#include <limits>

#include "film/spacing.h"

namespace whorl::film {
namespace {

/// Turns the shift and the tilt about the axis.
Six turned(const Six& motion, double angle) {
  const double c = std::cos(angle);
  const double s = std::sin(angle);
  return {c * motion[0] - s * motion[1], s * motion[0] + c * motion[1], 0,
          c * motion[3] - s * motion[4], s * motion[3] + c * motion[4], 0};
}

}  // namespace

Arcs::Arcs(const plugin::Parameters& parameters, const ArcKeys& keys, const Surface& journal, const Fluid& fluid,
           double largest_cell)
    : journal_(journal),
      surface_(journal),
      fluid_(&fluid),
      largest_cell_(largest_cell),
      angles_(parameters.integer(keys.count)),
      motions_(angles_.size()),
      sources_(angles_.size()) {
  const double arc = parameters.number(keys.arc);
  const double pitch = 2 * pi / static_cast<double>(count());
  if (arc > pitch * (1 + 1e-9))
    throw plugin::BadParameter(keys.arc, std::to_string(count()) + " " + keys.count + " of " + rounded(arc * 180 / pi) +
                                             " deg overlap; each can span at most " + rounded(pitch * 180 / pi) +
                                             " deg");
  for (size_t i = 0; i < count(); ++i)
    angles_[i] = parameters.number(keys.first_angle) + pitch * static_cast<double>(i);
  ends_ = {-parameters.number("offset") * arc, (1 - parameters.number("offset")) * arc};
  surface_.clearance /= 1 - parameters.number(keys.preload);
  if (surface_.clearance < 0.1 * arc * surface_.outer_radius) return;
  throw plugin::BadParameter(keys.preload, "it makes the machined clearance, " + rounded(1e3 * surface_.clearance) +
                                               " mm, over 10 % of the length of an arc, so there is no thin film");
}

/// The ends of the arc are drains, so that only the flow over its sides counts as leaving the bearing.
Network Arcs::network(int division) const {
  const double arc = ends_[1] - ends_[0];
  const double width = surface_.width();
  const double largest = std::min(arc / 10, largest_cell_);
  const double end_cell = std::min(largest / 2, width / (12 * surface_.outer_radius));
  const double side_cell = std::min(width / 20, arc * surface_.outer_radius / 16);
  Network net(surface_,
              {graded_line({{ends_[0], end_cell}, {ends_[1], end_cell}}, {largest, 0.5, division}),
               graded_line({{surface_.start, side_cell}, {surface_.end, side_cell}}, {width / 7, 0.6, division})});
  const int last = net.grid.columns() - 1;
  for (int row = 1; row + 1 < net.grid.rows(); ++row)
    net.points[net.grid.point(row, 0)].node = net.points[net.grid.point(row, last)].node = drain_node;
  net.connect([&](int /*row*/, int column) { return column == last ? std::numeric_limits<double>::infinity() : 0; });
  for (Point& point : net.points) point.area = 0;  // what lies beyond the arc is no part of it
  for (const Patch& patch : net.patches) net.points[patch.point].area += patch.area;
  return net;
}

Motion Arcs::local_motion(size_t arc, const Motion& motion) const {
  Motion local{motion.speed, turned(motion.displacement, -angles_[arc]), turned(motion.velocity, -angles_[arc]),
               motion.growth};
  local.displacement[0] += surface_.clearance - journal_.clearance;
  return local;
}

double Arcs::least_gap(const Motion& local) const {
  const Six& q = local.displacement;
  double closing = -HUGE_VAL;
  for (const double z : {surface_.start, surface_.end}) {
    const double x = q[0] + z * q[4];
    const double y = q[1] - z * q[3];
    const double middle = (ends_[0] + ends_[1]) / 2;
    const double nearest = std::clamp(middle + std::remainder(std::atan2(y, x) - middle, 2 * pi), ends_[0], ends_[1]);
    closing = std::max(closing, x * std::cos(nearest) + y * std::sin(nearest));
  }
  return surface_.clearance + local.growth - closing;
}

FilmSet& Arcs::solve(size_t arc, const Motion& local) {
  if (least_gap(local) < touching_gap() / 4) throw plugin::Contact();
  if (films_.empty())
    films_.assign(count(), FilmSet(surface_, *fluid_, [&](int division) { return network(division); }));
  sources_[arc] = arc;
  motions_[arc] = local;
  films_[arc].solve(local);
  return films_[arc];
}

void Arcs::gather() {
  totals_ = {};
  least_gap_ = HUGE_VAL;
  for (size_t arc = 0; arc < count(); ++arc) {
    Totals own = film(arc).totals();
    own.force = turned(own.force, angles_[arc]);
    totals_.add(1, own);
    least_gap_ = std::min(least_gap_, least_gap(motions_[sources_[arc]]));
  }
  if (least_gap_ < touching_gap()) throw plugin::Contact();
  for (size_t i = 0; i < 6; ++i) {  // the round-off of forces that cancel
    if (std::abs(totals_.force[i]) < 1e-12 * totals_.gross_force * (i < 3 ? 1 : surface_.end)) totals_.force[i] = 0;
  }
}

std::vector<const Film*> Arcs::films() const {
  std::vector<const Film*> all(count());
  std::ranges::transform(sources_, all.begin(), [&](size_t source) { return films_[source].films().front(); });
  return all;
}

/// All arcs as one surface, on which the spaces between them are at ambient pressure.
void Arcs::report_fields(double ambient, const plugin::Host& host) const {
  const std::vector<const Film*> all = films();
  const Network& net = all.front()->network();
  const int columns = static_cast<int>(count()) * net.grid.columns() + 1;
  Vector places;
  Vector pressures;
  Vector gaps;
  for (int row = 0; row < net.grid.rows(); ++row) {
    for (int column = 0; column < columns; ++column) {
      const size_t arc = column / net.grid.columns() % count();
      const int point = net.grid.point(row, column % net.grid.columns());
      const double angle = angles_[arc] + net.grid.angles[column % net.grid.columns()];
      places.insert(places.end(), {surface_.outer_radius * std::cos(angle), surface_.outer_radius * std::sin(angle),
                                   net.grid.across[row]});
      pressures.push_back(ambient + all[arc]->pressure(net.points[point].node));
      gaps.push_back(all[arc]->gap(point));
    }
  }
  host.field("film", "pressure_pa", columns, places, pressures);
  host.field("film", "gap_m", columns, places, gaps);
}

/// An arc's error counts by its share of the stiffest one's stiffness.
void Arcs::report(const Motion& motion, const char* loads, double ambient, const plugin::Host& host) {
  report_position(journal_, motion, totals_, least_gap_, host);
  Vector forces(count());
  double stiffest = 0;
  double error = 0;
  for (size_t arc = 0; arc < count(); ++arc) {
    forces[arc] = std::hypot(film(arc).totals().force[0], film(arc).totals().force[1]);
    if (film(arc).totals().gross_force == 0) continue;
    const SixBySix& stiffness = film(arc).tangents().stiffness;
    const double size = std::hypot(std::hypot(stiffness[0], stiffness[1]), std::hypot(stiffness[6], stiffness[7]));
    stiffest = std::max(stiffest, size);
    error = std::max(error, size * film(arc).grid_error());
  }
  host.output(loads, forces);
  report_grid_error(stiffest > 0 ? error / stiffest : 0, host);
  report_fields(ambient, host);
  if (motion.speed * (ends_[0] + ends_[1]) > 1e-9 * std::abs(motion.speed))
    host.warn("offset",
              "in this direction of spin, the offset shortens the part of each arc in which the film converges, which "
              "weakens it; for the opposite spin, give 1 - offset");
}

}  // namespace whorl::film
