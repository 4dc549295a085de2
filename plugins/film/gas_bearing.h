#pragma once

#include <map>

#include "film/gas.h"
#include "film/moving_set.h"

namespace whorl::film {

/// The plugin callbacks that all gas bearing types share.
class GasBearing {
 public:
  explicit GasBearing(std::unique_ptr<const Gas> gas) : gas_(std::move(gas)) {}

  void evaluate(const plugin::State& state, plugin::Response& response, const plugin::Host& host);
  plugin::Impedance impedance(const plugin::State& state, std::complex<double> s, const plugin::Host& host);
  void report(const plugin::State& state, const plugin::Host& host);
  void properties(WhorlProperties& properties);
  void thermal(const plugin::State& state, WhorlThermalNode* const* nodes, double* conductances,
               const plugin::Host& host);

  void steady_inner(const plugin::State& state, double* inner, const plugin::Host& host);
  void inner_rate(const plugin::State& state, double* rate, const plugin::Host& host);
  void try_step(const plugin::State& state, const double* known, double weight, double* inner,
                plugin::Response& response, const plugin::Host& host);
  void finish_step(bool accepted);

 private:
  /// The transient model. It is built on first use, because steady analyses do not need it.
  MovingSet& moving();
  /// The steady films at this state. They are solved again only if the state differs from that of the last call.
  FilmSet& films_at(const plugin::State& state);
  void warn_of_limits(const Motion& motion, FilmSet& films, const plugin::Host& host) const;

  std::unique_ptr<const Gas> gas_;
  std::map<NetworkChoice, FilmSet> films_;
  std::optional<Motion> solved_;
  FilmSet* current_ = nullptr;
  std::optional<MovingSet> moving_;
  std::optional<size_t> inner_count_;
};

}  // namespace whorl::film
