#pragma once

#include "film/film_set.h"

namespace whorl::film {

/// The names that a type of bearing gives to the keys of its arcs.
struct ArcKeys {
  const char* count;
  const char* arc;
  const char* first_angle;
  const char* preload;
};

/// Equal arcs, evenly spaced round a journal, each with a film of its own whose four edges are at ambient pressure.
///
/// Each film is solved in its arc's own axes: x points to the place where a centred journal's gap is least, and y along
/// the arc. There the gap is Cp - X cos(angle) - Y sin(angle), for the machined clearance Cp. So the preload is a
/// displacement along x, a pad's tilt is one along y, and all arcs share one grid.
class Arcs {
 public:
  /// Reads `keys` and `offset`, and refuses arcs that overlap. `fluid` must outlive them. `largest_cell` is the
  /// angle that a cell of the coarser grid may span.
  Arcs(const plugin::Parameters& parameters, const ArcKeys& keys, const Surface& journal, const Fluid& fluid,
       double largest_cell);

  [[nodiscard]] size_t count() const { return angles_.size(); }
  [[nodiscard]] double machined_clearance() const { return surface_.clearance; }
  [[nodiscard]] double touching_gap() const { return touching * journal_.clearance; }
  /// The angles of an arc's two ends from its x axis: first the negative one.
  [[nodiscard]] const std::array<double, 2>& ends() const { return ends_; }
  /// The journal's motion in the axes of an arc, with the preload.
  [[nodiscard]] Motion local_motion(size_t arc, const Motion& motion) const;
  [[nodiscard]] double least_gap(const Motion& local) const;

  /// Solves one arc's film. Its gap must be open.
  FilmSet& solve(size_t arc, const Motion& local);
  /// Lets an arc stand for the next, whose motion is the same, until that is solved itself.
  void repeat_previous(size_t arc) { sources_[arc] = sources_[arc - 1]; }
  /// Once all are solved: sums their totals. Throws Contact.
  void gather();

  [[nodiscard]] FilmSet& film(size_t arc) { return films_[sources_[arc]]; }
  [[nodiscard]] const Totals& totals() const { return totals_; }
  [[nodiscard]] double least_gap() const { return least_gap_; }
  [[nodiscard]] std::vector<const Film*> films() const;
  /// Adds a matrix that is given in an arc's axes to one in the bearing's.
  template <class Matrix, class Sum>
  void add_turned(size_t arc, const Matrix& local, Sum& sum) const {
    const double c = std::cos(angles_[arc]);
    const double s = std::sin(angles_[arc]);
    for (const size_t k : {0, 3, 18, 21}) {  // the corners of the 2 x 2 blocks of shifts and tilts
      const std::array rows{c * local[k] - s * local[k + 6], c * local[k + 1] - s * local[k + 7],
                            s * local[k] + c * local[k + 6], s * local[k + 1] + c * local[k + 7]};
      for (const size_t row : {0, 1}) {
        sum[k + 6 * row] += c * rows[2 * row] - s * rows[2 * row + 1];
        sum[k + 6 * row + 1] += s * rows[2 * row] + c * rows[2 * row + 1];
      }
    }
  }

  /// The outputs and fields of the films. `loads` names the list of the arcs' forces.
  void report(const Motion& motion, const char* loads, double ambient, const plugin::Host& host);

 private:
  [[nodiscard]] Network network(int division) const;
  void report_fields(double ambient, const plugin::Host& host) const;

  Surface journal_;
  Surface surface_;  ///< with the machined clearance
  const Fluid* fluid_;
  double largest_cell_;
  Vector angles_;
  std::array<double, 2> ends_{};
  std::vector<FilmSet> films_;
  std::vector<Motion> motions_;
  std::vector<size_t> sources_;
  Totals totals_;
  double least_gap_ = 0;
};

}  // namespace whorl::film
