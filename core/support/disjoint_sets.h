#pragma once

#include <numeric>
#include <vector>

namespace whorl {

/// Union-find with path halving, for the connected parts of a mesh or a network.
class DisjointSets {
 public:
  explicit DisjointSets(size_t count) : parents_(count) { std::iota(parents_.begin(), parents_.end(), 0); }

  /// The member that stands for the whole set.
  size_t root_of(size_t member) {
    while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
    return member;
  }
  void join(size_t a, size_t b) {
    const size_t root = root_of(b);
    parents_[root_of(a)] = root;
  }

 private:
  std::vector<size_t> parents_;
};

}  // namespace whorl
