#include "mesh/beam_mesh.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "elements/beam.h"
#include "model/geometry.h"
#include "support/conversions.h"

namespace whorl {
namespace {

// An element that spans a phase p of a wave (wavenumber times length) overestimates its frequency by about p^4 / 1440.
// That is 0.02 % at the phase that the mesh aims for, and 0.2 % at the phase that still counts as resolved.
constexpr double meshed_phase = 0.7;
constexpr double tolerable_phase = 1.3;
constexpr double min_half_waves = 10;
constexpr double max_half_waves = 100;  // for a list of modes, which holds at most 200 in two planes
constexpr int max_elements = 4000;
constexpr double cone_growth = 0.1;  // the most that a diameter changes along one element, as a logarithm

constexpr double area_growth = 0.4;  // the same for the area; it leaves an error of 1e-4 in the stretch

double wavenumber(const Body& body, double from, double to, double frequency) {
  const auto rings = rings_at(body, (from + to) / 2);
  return std::max(beam::bending_wavenumber(beam::cross_section(rings, from), frequency),
                  beam::bending_wavenumber(beam::cross_section(rings, to), frequency));
}

/// Returns the frequency at which the increasing function `phase` reaches `target`, by bisection of its logarithm
/// to 1 %.
template <class Phase>
double frequency_at(Phase phase, double target) {
  double low = 1e-4;
  double high = 1e11;
  while (high > 1.01 * low) (phase(std::sqrt(low * high)) < target ? low : high) = std::sqrt(low * high);
  return high;
}

/// Returns the frequency at which the body holds this many axial half waves: w = n pi / sum(L / c), with
/// c = sqrt(E / rho). Axial waves are faster than torsional ones, so this frequency covers both.
double frequency_of_rod_half_waves(const Body& body, double half_waves) {
  double travel_time = 0;
  for (const Section& s : body.sections)
    travel_time += s.length * std::sqrt(s.material.density / s.material.youngs_modulus);
  return half_waves * pi / travel_time;
}

/// Returns the nodes at the body's steps and stations. A station very near another node gets no node of its own, since
/// a very short element would make the stiffness matrix ill-conditioned.
std::vector<double> fixed_nodes(const Body& body, const std::vector<double>& stations) {
  const double nearest = 1e-4 * (body.end() - body.start);
  std::vector<double> nodes = steps_of(body);
  for (const double z : stations) {
    if (std::ranges::none_of(nodes, [&](double node) { return std::abs(node - z) < nearest; })) nodes.push_back(z);
  }
  std::ranges::sort(nodes);
  return nodes;
}

double elements_between(const Body& body, double from, double to, double frequency) {
  const auto rings = rings_at(body, (from + to) / 2);
  const Section& section = *rings.front();
  if (section.elements > 0) return std::ceil(section.elements * (to - from) / section.length - 1e-6);
  double count = wavenumber(body, from, to, frequency) * (to - from) / meshed_phase;
  const double growth = std::log(beam::cross_section(rings, to).bending / beam::cross_section(rings, from).bending) / 4;
  // The relative change of diameter is fastest at the thin end of a cone, which therefore sets the element length.
  count = std::max(count, std::min(std::expm1(std::abs(growth)) / cone_growth, 200.0));
  return std::ceil(count);
}

/// Adds the nodes after `from`, up to `to`. Where a cone's wall thins towards an edge, its area changes far faster than
/// its diameter, and the element is halved until the area changes little along it.
void add_graded_nodes(const std::vector<const Section*>& rings, double from, double to, std::vector<double>& nodes) {
  const double change =
      std::log(beam::cross_section(rings, to).stretching / beam::cross_section(rings, from).stretching);
  if (rings.front()->elements > 0 || std::abs(change) < area_growth || to - from < 2e-4 * rings.front()->length)
    return nodes.push_back(to);
  add_graded_nodes(rings, from, (from + to) / 2, nodes);
  add_graded_nodes(rings, (from + to) / 2, to, nodes);
}

}  // namespace

double frequency_of_half_waves(const Body& body, double half_waves) {
  const std::vector<double> steps = steps_of(body);
  const auto phase = [&](double frequency) {
    double sum = 0;
    for (size_t i = 1; i < steps.size(); ++i)
      sum += wavenumber(body, steps[i - 1], steps[i], frequency) * (steps[i] - steps[i - 1]);
    return sum;
  };
  return frequency_at(phase, half_waves * pi);
}

BeamMesh mesh_beam(const Body& body, const std::vector<double>& stations, const Resolution& resolution) {
  const std::vector<double> fixed = fixed_nodes(body, stations);
  // Every station may be a stiff bearing, which adds a half wave to each mode.
  const double half_waves = resolution.bending_modes / 2.0 + 2 + std::min<double>(stations.size(), 20);
  const double frequency =
      std::max({frequency_of_half_waves(body, std::max(half_waves, min_half_waves)),
                frequency_of_rod_half_waves(body, resolution.rod_modes + 1), 1.2 * resolution.frequency,
                std::min(resolution.mode_frequency, frequency_of_half_waves(body, max_half_waves))});
  BeamMesh mesh{{fixed.front()}, std::numeric_limits<double>::infinity()};
  for (size_t i = 1; i < fixed.size(); ++i) {
    const double from = fixed[i - 1];
    const double to = fixed[i];
    const double count = std::max(1.0, elements_between(body, from, to, frequency));
    if (count + static_cast<double>(mesh.nodes.size()) > max_elements + 1) {
      throw InputError(rings_at(body, from).front()->where,
                       fmt::format("\"{}\" would need more than the limit of {} beam elements; ask for fewer elements, "
                                   "fewer modes or lower frequencies, or check the units of its material",
                                   body.name, max_elements));
    }
    const auto rings = rings_at(body, (from + to) / 2);
    for (int k = 1; k <= count; ++k)
      add_graded_nodes(rings, mesh.nodes.back(), std::lerp(from, to, k / count), mesh.nodes);
    if (std::ranges::all_of(rings, &Section::massless)) continue;
    const auto phase = [&](double w) { return wavenumber(body, from, to, w) * (to - from) / count; };
    mesh.resolved_frequency = std::min(mesh.resolved_frequency, frequency_at(phase, tolerable_phase));
  }
  return mesh;
}

}  // namespace whorl
