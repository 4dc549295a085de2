#pragma once

#include <deque>

#include "solvers/frequency/roots.h"

namespace whorl {

/// Follows the lowest roots of one block from speed to speed, at a fraction of the cost of finding them anew.
class RootFollower {
 public:
  /// Starts from all the roots that a search found in this block, and will follow those up to `frequency`.
  void start(const Block& block, double speed, std::vector<Root> roots, double frequency);

  /// The followed roots at the search's speed, each with a residual under `tolerance`. Empty if they cannot be
  /// followed there. The block's roots are counted whenever the speed has moved by `stride`.
  [[nodiscard]] std::optional<std::vector<Root>> follow(const Block& block, const RootSearch& search, double stride,
                                                        double tolerance);

  /// In rad/s: at the last count, no root below this was missing from the followed ones.
  [[nodiscard]] double horizon() const { return horizon_; }
  /// Has the roots counted at the next speed, however near it is.
  void count_next() { must_count_ = true; }
  /// Ends the following until a later `start`. Each failure makes that wait one speed longer.
  void give_up();

 private:
  /// Newton's matrix for one root, as it was at an earlier speed.
  struct Chord {
    ComplexLuFactors factors;  ///< of T(s)
    ComplexVector shape;       ///< y, of unit length
    ComplexVector response;    ///< T^-1 T' y
  };
  struct Path {
    std::deque<Root> roots;  ///< at `speeds_`
    std::optional<Chord> chord{};
  };

  bool correct(const Block& block, std::vector<Root>& roots, double tolerance);
  void count(const Block& block, const RootSearch& search, const std::vector<Root>& followed);

  std::vector<Index> coordinates_;
  Quadratic first_matrices_;
  std::vector<Root> first_roots_;
  std::deque<double> speeds_;  ///< the latest first
  std::vector<Path> paths_;
  std::optional<double> counted_speed_;
  bool must_count_ = false;
  double horizon_ = 0;
  int failures_ = 0;
  int waits_ = 0;
};

/// A follower for each block of a model.
class RootFollowers {
 public:
  /// The roots are counted whenever the speed has moved by `stride`, in rad/s.
  explicit RootFollowers(double stride) : stride_(stride) {}

  void begin_speed(const LinearisedModel& linearised);
  /// As `RootFollower::follow`. If it succeeds, it lowers `horizon` to that of the block.
  [[nodiscard]] std::optional<std::vector<Root>> follow(size_t index, const Block& block, const RootSearch& search,
                                                        double tolerance, double& horizon);
  /// For followed roots that failed a check. False if none were followed at this speed.
  bool give_up();
  RootFollower& operator[](size_t index) { return followers_[index]; }

 private:
  double stride_;
  std::vector<RootFollower> followers_;
  Matrix counted_coefficients_;  ///< of the bearings, when they last called for a count
  bool has_followed_ = false;    ///< at this speed
};

}  // namespace whorl
