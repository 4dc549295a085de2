// Mode shapes to look at: fields for ParaView, and plots of the axis with its orbits.
#include "analyses/common/bearing_results.h"
#include "analyses/frequency/mode_results.h"
#include "model/geometry.h"
#include "structure/visualiser.h"
#include "support/conversions.h"

namespace whorl {
namespace {

double length_of(const Structure& structure) {
  const auto [first, last] =
      std::ranges::minmax(structure.axis, {}, [](const AxisSample& sample) { return sample.place.z; });
  return last.place.z - first.place.z;
}

std::vector<int> motions_shown(ModeKind kind) {
  return kind == ModeKind::axial       ? std::vector<int>{motion::z}
         : kind == ModeKind::torsional ? std::vector<int>{motion::rz}
                                       : std::vector<int>{motion::x, motion::y};
}

/// The largest motion of the axis; of nearly equal ones the first, so that round-off does not choose.
Complex largest_motion(const Structure& structure, const ComplexVector& motions, ModeKind kind) {
  Complex largest = 0;
  for (const AxisSample& sample : structure.axis) {
    for (const int i : motions_shown(kind)) {
      if (std::abs(motions[6 * sample.station + i]) > 1.001 * std::abs(largest))
        largest = motions[6 * sample.station + i];
    }
  }
  return largest == 0.0 ? 1 : largest;
}

/// A slanted view, with y up the page and x into it.
Plot orbit_plot(const Structure& structure, const ComplexVector& motions, const std::string& title) {
  constexpr int orbit_points = 24;
  const double size = 0.16 * length_of(structure);
  Plot plot{.title = title, .true_to_scale = true, .small = true};
  for (int body = 0; body < std::ssize(structure.bodies); ++body) {
    Curve axis{.style = Curve::Style::dashed, .colour = -1};
    Curve bent{.colour = body};
    Curve orbits{.style = Curve::Style::thin, .colour = body};
    double last_orbit = -std::numeric_limits<double>::infinity();
    for (const AxisSample& sample : structure.axis) {
      if (sample.place.body != body) continue;
      const auto add = [&](Curve& curve, Complex turn) {
        const double x = size * (motions[6 * sample.station + motion::x] * turn).real();
        const double y = size * (motions[6 * sample.station + motion::y] * turn).real();
        curve.add(sample.place.z + 0.3 * x, y + 0.5 * x);
      };
      add(axis, 0);
      add(bent, 1);
      if (sample.place.z < last_orbit + size / 2.5) continue;
      last_orbit = sample.place.z;
      add(orbits, 0);  // a spoke, then most of a turn: the gap is at the end, which shows the sense
      for (int k = 0; k < orbit_points - 1; ++k) add(orbits, std::polar(1.0, 2 * pi * k / orbit_points));
      orbits.add(NAN, NAN);
    }
    plot.curves.insert(plot.curves.end(), {axis, orbits, bent});
  }
  return plot;
}

WhirlShape whirl_shape(const System& system, const ComplexVector& motions, const std::string& title) {
  WhirlShape shape{title};
  for (const auto& [place, station, length] : system.structure().axis) {
    shape.stations.push_back({place.body, place.z, outer_radius_at(system.model().bodies[place.body], place.z),
                              motions[6 * station + motion::x], motions[6 * station + motion::y]});
  }
  return shape;
}

Plot rod_plot(const Structure& structure, const ComplexVector& motions, int shown, const std::string& title) {
  Plot plot{
      .title = title, .x_label = "z (mm)", .y_label = shown == motion::z ? "axial motion" : "twist", .small = true};
  for (int body = 0; body < std::ssize(structure.bodies); ++body) plot.curves.push_back({.colour = body});
  for (const auto& [place, station, length] : structure.axis)
    plot.curves[place.body].add(1e3 * place.z, motions[6 * station + shown].real());
  return plot;
}

/// Scaled so that the largest displacement is a twentieth of the model's length, which suits a warp factor of one.
Scene::Frame shape_frame(System& system, const ReducedBasis& basis, const ComplexVector& shape, double time) {
  Scene::Frame frame{time,
                     {{"displacement_real", 3, system.visualiser().displacement(basis.expand(shape.real()))},
                      {"displacement_imag", 3, system.visualiser().displacement(basis.expand(shape.imag()))}}};
  double largest = 1e-30;
  for (const PointArray& array : frame.arrays) {
    for (const float value : array.values) largest = std::max<double>(largest, std::abs(value));
  }
  const auto scale =
      static_cast<float>(0.05 * length_of(system.structure()) / system.structure().comm.largest(largest));
  for (PointArray& array : frame.arrays) {
    for (float& value : array.values) value *= scale;
  }
  return frame;
}

}  // namespace

void add_first_whirl(const System& system, const ReducedBasis& basis, const ModeSet& mode_set, Results& results) {
  const auto mode = std::ranges::find(mode_set.modes, ModeKind::lateral, &Mode::kind);
  if (mode == mode_set.modes.end()) return;
  const ComplexVector motions = times(basis.reduced().stations, padded(mode->shape, basis.reduced().size()));
  results.whirls.insert(
      results.whirls.begin(),
      whirl_shape(system, motions / largest_motion(system.structure(), motions, mode->kind),
                  describe(*mode) + ", " + describe_state(mode_set.point.speed, basis.reduced().warm)));
}

void add_mode_shapes(System& system, const ReducedBasis& basis, const std::vector<Mode>& modes,
                     const std::vector<std::string>& titles, Results& results) {
  if (modes.empty() || !system.is_shown) return;
  const Structure& structure = system.structure();
  Scene scene{.name = "modes", .output_mesh = system.visualiser().output_mesh(), .whirls = true};
  for (size_t i = 0; i < modes.size(); ++i) {
    const ModeKind kind = modes[i].kind;
    const ComplexVector shape = padded(modes[i].shape, basis.reduced().size());
    const ComplexVector motions = times(basis.reduced().stations, shape);
    const Complex largest = largest_motion(structure, motions, kind);
    scene.frames.push_back(shape_frame(system, basis, shape * std::abs(largest) / largest, static_cast<double>(i + 1)));
    if (kind == ModeKind::other) continue;  // the axis hardly moves
    if (kind == ModeKind::lateral) results.whirls.push_back(whirl_shape(system, motions / largest, titles[i]));
    results.plots.push_back(kind == ModeKind::lateral
                                ? orbit_plot(structure, motions / largest, titles[i])
                                : rod_plot(structure, motions / largest, motions_shown(kind).front(), titles[i]));
  }
  results.scenes.push_back(std::move(scene));
}

}  // namespace whorl
