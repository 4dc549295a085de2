#pragma once

#include <cstddef>
#include <utility>
#include <vector>

namespace whorl::film {

/// The symbolic factorisation of a film's matrix: a minimum degree ordering, grouped into the dense fronts of the
/// multifrontal method. A film's graph is a periodic grid with recesses, holes and wall layers attached. For such a
/// graph, this takes a small part of the work of a banded solver.
struct Elimination {
  /// Each front has a multiple of this many rows, so that it is made of whole SIMD packs.
  static constexpr int row_step = 4;

  /// Nodes below `first_free` are never solved for, and there must be at least one.
  Elimination(int nodes_in_all, int first_free, const std::vector<std::pair<int, int>>& links);

  /// Where a link's two ends lie among the rows of the front that eliminates one of them.
  struct Entry {
    int link;
    int from;
    int to;
  };

  /// Its rows are its pivots, then the boundary: the later nodes that they are coupled to.
  struct Front {
    int pivots = 0;
    int boundary = 0;
    int rows = 0;         ///< with the padding
    int children = 0;     ///< how many of the fronts before it, not yet taken by another, pass their boundary to it
    int first_row = 0;    ///< in `nodes` and `parent_rows`
    int end_entry = 0;    ///< in `entries`, where the next front's start
    size_t first_factor;  ///< of its `rows` x `pivots` factors, among those of all fronts
  };

  int node_count;
  std::vector<Front> fronts;     ///< each after its children
  std::vector<int> nodes;        ///< of each row; the padding is node 0
  std::vector<int> parent_rows;  ///< for each row of a boundary, that node's row in the parent. They rise
  std::vector<Entry> entries;
  size_t factor_count = 0;
  int most_rows = 0;
};

}  // namespace whorl::film
