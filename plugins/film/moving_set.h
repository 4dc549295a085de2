#pragma once

#include "film/moving_film.h"

namespace whorl::film {

/// All the films of one gas bearing in time: each pad on two grids, whose forces are extrapolated as in a FilmSet.
/// The inner state is that of each film in turn. The members are those of the plugin interface.
class MovingSet {
 public:
  /// `gas` must outlive it.
  explicit MovingSet(const Gas& gas);

  /// Costs far less than the constructor.
  [[nodiscard]] static size_t inner_count(const Gas& gas);

  void steady_inner(const plugin::State& state, double* inner);
  /// At `state.inner`.
  void evaluate(const plugin::State& state, plugin::Response& response);
  void inner_rate(const plugin::State& state, double* rate);
  void try_step(const plugin::State& state, const double* known, double weight, double* inner,
                plugin::Response& response);
  void finish_step(bool accepted);

 private:
  struct Part {
    MovingFilm film;
    double weight;
    size_t offset;  ///< in the inner state
  };

  [[nodiscard]] const double* inner_of(const plugin::State& state) const;
  template <class Stiffness>
  void respond(const Motion& motion, plugin::Response& response, Stiffness stiffness_of);

  const Surface* surface_;
  std::vector<Part> parts_;
  size_t count_ = 0;
};

}  // namespace whorl::film
