#include "ratings.h"

#include <algorithm>

namespace whorl::ball_bearing {
namespace {

/// The radial load at which the most loaded ball, taking Stribeck's 5 / Z of it, reaches the denting pressure.
double computed_static_rating(const Design& design, const Sides<Groove>& grooves) {
  const double cosine = std::cos(design.contact_angle);
  const double under_one_newton =
      std::max(grooves.inner.patch(1, cosine).pressure, grooves.outer.patch(1, cosine).pressure);
  return std::pow(denting_pressure / under_one_newton, 3) * design.balls * cosine / 5;
}

/// A straight line through the catalogues' 0.46 at 15 deg and 0.38 at 25 deg.
double usual_static_y(double contact_angle) { return 0.46 - 0.008 * (contact_angle / degree - 15); }

/// Lundberg and Palmgren's split of a bearing's rating between its rings.
Sides<double> ring_capacities(const Design& design, double dynamic_rating) {
  // Their load integrals for half the balls loaded: radial force over mean load, on a turning and a standing ring.
  constexpr Sides<double> zone{0.407, 0.389};
  const double cosine = std::cos(design.contact_angle);
  const double gamma = design.diameter_ratio() * cosine;
  const auto [inner, outer] = design.conformity;
  const double ratio = zone.inner / zone.outer * std::pow((1 - gamma) / (1 + gamma), 1.72) *
                       std::pow(inner * (2 * outer - 1) / (outer * (2 * inner - 1)), 0.41);
  const double per_ball = dynamic_rating / (design.balls * cosine);
  return {per_ball / zone.inner * std::pow(1 + std::pow(ratio, 10.0 / 3), 0.3),
          per_ball / zone.outer * std::pow(1 + std::pow(ratio, -10.0 / 3), 0.3)};
}

}  // namespace

void Ratings::declare(Schema& schema) {
  schema.number("static_rating", "N", "C0; computed for a contact pressure of 4200 MPa when absent.").above(0);
  schema.number("static_x", "", "X0, the radial load's weight in the equivalent static load.")
      .defaults_to("0.5")
      .at_least(0);
  schema
      .number("static_y", "",
              "Y0, the axial load's weight; when absent, 0.46 at 15 deg, less 0.008 for each degree more.")
      .at_least(0);
  schema.number("dynamic_rating", "N", "C, from the catalogue; rating life is given only with it.").above(0);
}

Ratings::Ratings(const Parameters& parameters, const Design& design, const Sides<Groove>& grooves)
    : static_rating_(parameters.number_or("static_rating", computed_static_rating(design, grooves))),
      static_x_(parameters.number("static_x")),
      static_y_(parameters.number_or("static_y", usual_static_y(design.contact_angle))) {
  if (parameters.has("dynamic_rating")) capacity_ = ring_capacities(design, parameters.number("dynamic_rating"));
}

double Ratings::static_usage(const Running& running) const {
  const double radial = running.radial_load();
  return std::max(static_x_ * radial + static_y_ * std::abs(running.axial_load()), radial) / static_rating_;
}

std::optional<double> Ratings::life(const Running& running) const {
  if (!capacity_ || running.speed == 0 || running.loaded_count() == 0) return std::nullopt;
  Sides<double> mean;
  for (const Ball& ball : running.balls) {
    mean.inner += std::pow(ball.contact.inner.load / capacity_->inner, 3) / running.balls.size();
    mean.outer += std::pow(ball.contact.outer.load / capacity_->outer, 10.0 / 3) / running.balls.size();
  }
  const double turns = 1e6 * std::pow(std::pow(mean.inner, 10.0 / 9) + mean.outer, -0.9);
  return turns / (60 * running.speed / rpm);
}

}  // namespace whorl::ball_bearing
