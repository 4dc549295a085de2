#pragma once

#include "study/design/trials.h"

namespace whorl {

/// The plan's first wanted result is the goal, and the others are the constraints.
struct OptimiseSettings {
  TrialPlan plan;
  double sense = 1;  ///< -1 to maximise
  size_t samples = 0;
  size_t starts = 0;
};

struct OptimumSearch {
  std::vector<Trial> trials;  ///< all that were run, in an order that does not depend on the ranks
  size_t best = 0;            ///< the best that is feasible, or else the nearest to that
  std::vector<bool> binds;    ///< for each wanted result, whether the best design is at its limit
  bool converged = false;
  size_t local_optima = 0;  ///< at which the starts ended
  size_t unexplored = 0;    ///< feasible samples that are better than all their neighbours, but were no start
  std::string boundary{};   ///< what is wrong with a design right beside the best, if anything
};

bool is_feasible(const TrialPlan& plan, const Trial& trial);

/// Samples the ranges, searches coarsely from several of the best samples, and refines the best of those searches.
OptimumSearch search_optimum(const OptimiseSettings& settings, Trials& trials);

}  // namespace whorl
