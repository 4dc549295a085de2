#pragma once

#include <optional>
#include <vector>

#include "solvers/reduced/block_lanczos.h"

namespace whorl {

/// The flexible modes of the bare bodies at rest, without disks, bearings or supports. They are found from the
/// lowest up as they are asked for, by the eigensolver of each group, and are kept for later analyses. Every call is
/// collective.
class FreeModes {
 public:
  FreeModes(const Structure& structure, const ShiftedSolver& solver);

  /// A frequency in rad/s with about `count` modes below it; infinite for a structure without flexible mass.
  double frequency_above(int count);
  /// All modes from the frequency `from` up to, but without, `to`.
  Matrix between(double from, double to);

 private:
  struct GroupModes {
    Vector mask;  ///< 1 on its degrees of freedom
    long size = 0;
    bool in_blocks = false;    ///< by block Lanczos, unless the user gave SLEPc an option
    std::vector<Index> apart;  ///< its degrees of freedom, if it is solved apart from the other groups
    bool is_banded = false;    ///< a beam's, whose first modes come from block Lanczos too
    bool is_twin = false;
    std::optional<BlockLanczos> lanczos;
    Matrix shapes;  ///< the rigid motions, then the modes
    Index rigid_count = 0;
    std::vector<double> frequencies;
    double known_below = 0;  ///< no mode under this frequency is missing
  };

  void find_more(GroupModes& own, int count);
  bool find_first(GroupModes& own, int count);
  std::optional<LowestModes> run_lanczos(GroupModes& own, int count, Index block, double tolerance) const;
  void find_all(GroupModes& own);
  void find_apart(GroupModes& own, int count);
  [[nodiscard]] LowestModes find_lowest(const GroupModes& own, int count, int subspace) const;

  const Structure* structure_;
  const ShiftedSolver* solver_;
  std::vector<GroupModes> groups_;
};

}  // namespace whorl
