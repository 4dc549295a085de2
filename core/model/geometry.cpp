#include "model/geometry.h"

#include <algorithm>
#include <cmath>

#include "support/conversions.h"
#include "support/quadrature.h"

namespace whorl {

std::vector<const Section*> rings_at(const Body& body, double z) {
  std::vector<const Section*> rings;
  if (body.sections.empty()) return rings;
  const auto after = std::ranges::upper_bound(body.sections, z, {}, &Section::start);
  rings.push_back(after == body.sections.begin() ? &*after : &*(after - 1));
  for (const Section& layer : body.layers) {
    if (layer.start <= z && z < layer.end()) rings.push_back(&layer);
  }
  return rings;
}

std::vector<double> steps_of(const Body& body) {
  std::vector<double> steps;
  for (const auto* rings : {&body.sections, &body.layers}) {
    for (const Section& ring : *rings) steps.insert(steps.end(), {ring.start, ring.end()});
  }
  std::ranges::sort(steps);
  const auto same = [](double a, double b) { return b - a <= 2 * position_tolerance; };
  steps.erase(std::unique(steps.begin(), steps.end(), same), steps.end());
  return steps;
}

double outer_radius_at(const Body& body, double z) {
  double radius = 0;
  for (const double side : {z - 2 * position_tolerance, z + 2 * position_tolerance}) {
    for (const Section* ring : rings_at(body, side)) radius = std::max(radius, ring->outer_radius(z));
  }
  return radius;
}

/// The rings' radii vary linearly, so one lies wholly outside the other if it does so at both ends of their common
/// length.
bool rings_overlap(const Section& a, const Section& b) {
  const double from = std::max(a.start, b.start);
  const double to = std::min(a.end(), b.end());
  const auto outside = [&](const Section& outer, const Section& inner) {
    return outer.inner_radius(from) > inner.outer_radius(from) - position_tolerance &&
           outer.inner_radius(to) > inner.outer_radius(to) - position_tolerance;
  };
  return to - from > 2 * position_tolerance && !outside(a, b) && !outside(b, a);
}

MassProperties combine(const MassProperties& a, const MassProperties& b) {
  const double mass = a.mass + b.mass;
  const double centre = mass > 0 ? (a.mass * a.centre + b.mass * b.centre) / mass : a.centre;
  const auto about_centre = [&](const MassProperties& part) {
    return part.diametral_inertia + part.mass * std::pow(part.centre - centre, 2);
  };
  return {mass, a.polar_inertia + b.polar_inertia, about_centre(a) + about_centre(b), centre};
}

double bore_radius_at(const Body& body, double z) {
  double radius = HUGE_VAL;
  for (const Section* ring : rings_at(body, z)) radius = std::min(radius, ring->inner_radius(z));
  return radius;
}

MassProperties section_mass(const Body& body, bool count_massless) {
  MassProperties total{.centre = (body.start + body.end()) / 2};
  for (const auto* rings : {&body.sections, &body.layers}) {
    for (const Section& ring : *rings) {
      if (ring.massless && !count_massless) continue;
      for (const auto [fraction, weight] : gauss_points) {
        const double z = ring.start + fraction * ring.length;
        const double outer = ring.outer_radius(z);
        const double inner = ring.inner_radius(z);
        const double mass = ring.material.density * pi * (outer * outer - inner * inner) * weight * ring.length;
        const double polar = mass * (outer * outer + inner * inner) / 2;
        total = combine(total, {mass, polar, polar / 2, z});
      }
    }
  }
  return total;
}

}  // namespace whorl
