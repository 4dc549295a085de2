#pragma once

#include "film/sparse_lu.h"

namespace whorl::film {

/// A copy of a factorisation that is laid out for many quick solves. It is in single precision, which is enough for an
/// iteration that works on exact residuals.
class ChordSolver {
 public:
  explicit ChordSolver(const Elimination& plan);

  void take(const SparseLu& factors);
  /// Turns the nodes' outflows into the changes that cause them; zero at held nodes.
  void solve(Vector& values);

 private:
  static constexpr int lanes = 4;
  using Pack = float __attribute__((vector_size(lanes * sizeof(float))));

  /// Substitution in one direction through the early, sparse steps: each source updates the nodes that depend on it.
  struct Sweep {
    struct Source {
      int node;
      int end;  ///< of its updates
    };
    struct Update {
      int node;
      float factor;
    };
    std::vector<Source> sources;
    std::vector<Update> updates;
    std::vector<int> entries;  ///< of the factorisation, for each update

    void run(Vector& values) const;
  };

  /// Successive steps that reach the same later ones, as dense columns. Each column starts with the pack that holds
  /// the node after its own.
  struct Block {
    int first_step;
    int step_count;
    std::vector<int> nodes;  ///< its own, those that it reaches, and a fixed one to fill the last pack
    std::vector<Pack> lower{};
    std::vector<Pack> upper{};
  };

  void add_to_blocks(int step);
  void take(const SparseLu& factors, Block& block) const;
  void gather(const Block& block, const Vector& values);
  void forward(const Block& block, Vector& values);
  void backward(const Block& block, Vector& values);

  const Elimination* plan_;
  Sweep forward_;
  Sweep backward_;
  std::vector<Block> blocks_;
  Vector inverse_pivots_;   ///< by node
  std::vector<Pack> work_;  ///< the values at one block's nodes
};

}  // namespace whorl::film
