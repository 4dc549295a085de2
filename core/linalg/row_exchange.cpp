#include "linalg/row_exchange.h"

#include <numeric>

#include "support/mpi_comm.h"

namespace whorl {

RowExchange::RowExchange(const Communicator& comm, int owned, std::vector<int> rows)
    : comm_(comm), owned_(owned), rows_(std::move(rows)) {
  const int ranks = comm.size();
  if (ranks == 1 && rows_.empty()) return;
  MPI_Comm mpi = mpi_comm(comm);
  std::vector<int> ends(ranks);
  MPI_Allgather(&owned, 1, MPI_INT, ends.data(), 1, MPI_INT, mpi);
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  const auto owner_of = [&](int row) { return std::ranges::upper_bound(ends, row) - ends.begin(); };

  user_.counts.resize(ranks);
  for (const int row : rows_) ++user_.counts[owner_of(row)];
  owner_.counts.resize(ranks);
  MPI_Alltoall(user_.counts.data(), 1, MPI_INT, owner_.counts.data(), 1, MPI_INT, mpi);
  for (Side* side : {&user_, &owner_}) {
    side->offsets.assign(ranks + 1, 0);
    std::partial_sum(side->counts.begin(), side->counts.end(), side->offsets.begin() + 1);
    side->places.resize(side->offsets.back());
  }

  std::vector<int> next = user_.offsets;
  std::vector<int> asked(rows_.size());
  for (int place = 0; place < std::ssize(rows_); ++place) {
    const int slot = next[owner_of(rows_[place])]++;
    user_.places[slot] = place;
    asked[slot] = rows_[place];
  }
  MPI_Alltoallv(asked.data(), user_.counts.data(), user_.offsets.data(), MPI_INT, owner_.places.data(),
                owner_.counts.data(), owner_.offsets.data(), MPI_INT, mpi);
  for (int& place : owner_.places) place -= ends[comm.rank()] - owned;
}

void RowExchange::move(const Side& from, const double* sent, const Side& to, double* received, Index width) const {
  MPI_Datatype row{};
  MPI_Type_contiguous(static_cast<int>(width), MPI_DOUBLE, &row);
  MPI_Type_commit(&row);
  MPI_Alltoallv(sent, from.counts.data(), from.offsets.data(), row, received, to.counts.data(), to.offsets.data(), row,
                mpi_comm(comm_));
  MPI_Type_free(&row);
}

Panel RowExchange::fetch(const Panel& owned) const {
  Panel used(std::ssize(rows_), owned.cols());
  if (user_.counts.empty()) return used;
  Panel sent(std::ssize(owner_.places), owned.cols());
  for (Index k = 0; k < sent.rows(); ++k) sent.row(k) = owned.row(owner_.places[k]);
  Panel received(used.rows(), used.cols());
  move(owner_, sent.data(), user_, received.data(), owned.cols());
  for (Index k = 0; k < used.rows(); ++k) used.row(user_.places[k]) = received.row(k);
  return used;
}

/// Column by column, since these are whole vectors, and a copy of them all would be large.
Matrix RowExchange::send_home(const Matrix& used) const {
  Matrix owned(owned_, used.cols());
  Vector sent(used.rows());
  Vector received(std::ssize(owner_.places));
  for (Index j = 0; j < used.cols() && !user_.counts.empty(); ++j) {
    for (Index k = 0; k < sent.size(); ++k) sent[k] = used(user_.places[k], j);
    move(user_, sent.data(), owner_, received.data(), 1);
    for (Index k = 0; k < received.size(); ++k) owned(owner_.places[k], j) = received[k];
  }
  return owned;
}

}  // namespace whorl
