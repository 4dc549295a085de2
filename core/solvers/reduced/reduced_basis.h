#pragma once

#include <vector>

#include "solvers/reduced/block_vectors.h"
#include "solvers/reduced/reduced_model.h"

namespace whorl {

/// The few vectors in which an analysis is solved: rigid motions, static responses at the stations and to the loads,
/// free modes up to a cut-off, and whatever the residuals then call for. It only grows, so coordinates stay valid.
/// Every call but `reduced` and `expand` is collective over the structure's communicator.
class ReducedBasis {
 public:
  /// `loads` are the analysis's own, as columns over the degrees of freedom.
  ReducedBasis(System& system, const SolveSettings& settings, const Matrix& loads = {});

  [[nodiscard]] const ReducedModel& reduced() const { return reduced_; }
  [[nodiscard]] Vector expand(const Vector& coordinates) const;
  /// The inverse of `expand`, for vectors that the basis holds.
  [[nodiscard]] Matrix coordinates_of(const Matrix& vectors) const;

  void raise_cutoff(double frequency);
  /// Adds what the basis lacks of these vectors.
  void add(Matrix shapes);
  /// Adds what a request calls for, and says whether there was anything to add.
  bool enrich(const EnrichmentRequest& enrichment);

 private:
  /// A row of a bearing's stiffness, and the load on the degrees of freedom from a unit force along it.
  struct StiffRow {
    size_t bearing = 0;
    int motion = 0;
    double stiffness = 0;
    Vector load{};
    int group = 0;
    Index end = 0;  ///< the vectors from here on do not move it
  };

  // basis_constraints.cpp
  void find_stiff_rows();
  void hold_supports();
  void add_rigid_motions();
  void add_stiff_responses();

  // basis_projection.cpp
  void list_outside_matrices();
  void project_new_vectors();
  void project_vectors(Index first, Index count);
  void add_outside(BlockVectors fresh);
  void update_reduced_model();
  void update_bearing_maps(const Matrix& to_support_forces);

  void start_afresh();
  bool add_prestress(const std::vector<std::vector<double>>& axial_forces);
  void add_buckling_shapes(int first_pattern);
  void add_responses(BlockVectors loads);
  void add_significant(const BlockVectors& vectors, double threshold);
  void append_exact(BlockVectors vectors, BlockVectors images, int group);
  [[nodiscard]] BlockVectors in_blocks(Matrix vectors) const { return {blocks_, std::move(vectors)}; }
  [[nodiscard]] BlockVectors part_in(int group, const BlockVectors& vectors) const;
  [[nodiscard]] Matrix components(const BlockVectors& vectors, const BlockVectors& images) const;
  /// Scales each vector and its image to unit energy.
  static void normalise(BlockVectors& vectors, BlockVectors& images);
  [[nodiscard]] BlockVectors image_of(const BlockVectors& vectors) const;
  /// A times rigid motions, without the round-off that multiplying them by K would bring.
  [[nodiscard]] BlockVectors image_of_rigid(const BlockVectors& motions) const;
  [[nodiscard]] BlockVectors responses_to(BlockVectors loads) const;

  System* system_;
  const Structure* structure_;
  std::shared_ptr<const DofBlocks> blocks_;
  Matrix loads_;
  std::vector<int> support_rows_;
  std::vector<StiffRow> stiff_rows_;  ///< the stiffest first
  /// For each of the structure's groups, the one that it counts as here: a stiff bearing joins those at its two ends.
  std::vector<int> group_leaders_;

  /// The responses at the supports come first. All later vectors are orthogonal to them, and so do not move there.
  BlockVectors vectors_;
  std::vector<int> groups_;
  Index held_count_ = 0;
  /// A times the first vectors, known without the round-off that multiplying a rigid motion by K would bring.
  BlockVectors exact_images_;

  Matrix station_motions_;  ///< of all vectors
  Index projected_count_ = 0;
  std::vector<Matrix> projected_;  ///< the sparse matrices
  BlockVectors outside_;           ///< see `ReducedModel::outside_products`
  ReducedModel reduced_;
};

}  // namespace whorl
