#include "recess_lag.h"

#include <lapacke.h>

#include <algorithm>

namespace whorl::film {

RecessLag::RecessLag(FilmSet& films) {
  const size_t count = films.feed_pressures(0).size();
  Vector resistances(count * count);
  std::vector<Six> by_displacement(count);
  std::vector<Six> by_velocity(count);
  films.for_each_linear_film([&](const LinearFilm& linear, const Film& film, double weight, size_t pad) {
    const std::vector<int>& feeds = film.network().feeds;
    const size_t first = pad * feeds.size();
    for (size_t k = 0; k < feeds.size(); ++k) {
      Vector draw(film.network().volumes.size());
      draw[feeds[k]] = 1;
      const Vector drop = linear.factors->solve(draw);
      for (size_t i = 0; i < feeds.size(); ++i) resistances[(first + k) * count + first + i] += weight * drop[feeds[i]];
      for (size_t j = 0; j < linear.motions.size(); ++j) {
        by_displacement[first + k][linear.motions[j]] += weight * linear.steady[j][feeds[k]];
        by_velocity[first + k][linear.motions[j]] += weight * linear.delays[j][feeds[k]];
      }
    }
  });
  Vector values(count);
  const int size = static_cast<int>(count);
  if (LAPACKE_dsyev(LAPACK_COL_MAJOR, 'V', 'U', size, resistances.data(), size, values.data()) != 0)
    throw std::runtime_error("the lags of the recesses could not be found");
  for (size_t k = 0; k < count; ++k) {
    // A recess that has cavitated has no resistance, and no effect either.
    Term& term = terms_.emplace_back(Term{std::max(values[k], 1e-9 * values.back()),
                                          {resistances.data() + k * count, resistances.data() + (k + 1) * count}});
    for (size_t i = 0; i < count; ++i) {
      add_scaled(term.by_displacement, term.shape[i], by_displacement[i]);
      add_scaled(term.by_velocity, term.shape[i], by_velocity[i]);
    }
  }
}

RecessLag::Change RecessLag::change_for(std::complex<double> stiffness) const {
  Change change;
  for (const Term& term : terms_) {
    const std::complex<double> ease = 1.0 / (term.resistance + stiffness);
    for (size_t k = 0; k < 36; ++k) {
      change.stiffness[k] -= ease * (term.by_velocity[k / 6] * term.by_displacement[k % 6]);
      change.damping[k] -= ease * (term.by_velocity[k / 6] * term.by_velocity[k % 6]);
    }
  }
  return change;
}

SixBySix RecessLag::slow_damping(double capacity) const {
  SixBySix damping{};
  for (const Term& term : terms_) {
    for (size_t k = 0; k < 36; ++k) damping[k] -= capacity * term.by_velocity[k / 6] * term.by_displacement[k % 6];
  }
  return damping;
}

Vector RecessLag::draws_for(const Vector& excess, double stiffness) const {
  Vector draws(excess.size());
  for (const Term& term : terms_)
    add_scaled(draws, dot(term.shape, excess) / (term.resistance + stiffness), term.shape);
  return draws;
}

double RecessLag::largest_resistance() const { return terms_.back().resistance; }

}  // namespace whorl::film
