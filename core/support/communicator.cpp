#include "support/communicator.h"

#include <climits>
#include <cstdio>
#include <cstdlib>

#include "support/errors.h"
#include "support/mpi_comm.h"

namespace whorl {
namespace {

/// Where each rank's bytes start in one message, followed by the total.
std::vector<int> offsets_of(const std::vector<int>& counts) {
  std::vector<int> offsets{0};
  for (const int count : counts) {
    if (count < 0 || count > INT_MAX - offsets.back()) abort_all_ranks("a message between ranks exceeds 2 GiB");
    offsets.push_back(offsets.back() + count);
  }
  return offsets;
}

std::vector<std::string> cut(const std::string& bytes, const std::vector<int>& offsets) {
  std::vector<std::string> parts;
  for (size_t r = 1; r < offsets.size(); ++r)
    parts.push_back(bytes.substr(offsets[r - 1], offsets[r] - offsets[r - 1]));
  return parts;
}

}  // namespace

int Communicator::rank() const {
  int rank = 0;
  if (mpi_is_running()) MPI_Comm_rank(mpi_comm(*this), &rank);
  return rank;
}

int Communicator::size() const {
  int size = 1;
  if (mpi_is_running()) MPI_Comm_size(mpi_comm(*this), &size);
  return size;
}

void Communicator::sum(std::span<double> values) const {
  if (size() == 1 || values.empty()) return;
  // Reduced on one rank and then sent to all, so that every rank has the same bits and takes the same decisions.
  const int count = static_cast<int>(values.size());
  MPI_Reduce(rank() == 0 ? MPI_IN_PLACE : values.data(), values.data(), count, MPI_DOUBLE, MPI_SUM, 0, mpi_comm(*this));
  MPI_Bcast(values.data(), count, MPI_DOUBLE, 0, mpi_comm(*this));
}

double Communicator::sum(double value) const {
  sum(std::span(&value, 1));
  return value;
}

double Communicator::largest(double value) const {
  if (size() > 1) MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, mpi_comm(*this));
  return value;
}

long Communicator::exclusive_scan(long count) const {
  long through = count;
  if (size() > 1) MPI_Scan(&count, &through, 1, MPI_LONG, MPI_SUM, mpi_comm(*this));
  return through - count;
}

std::vector<std::string> Communicator::gather(const std::string& bytes) const {
  if (size() == 1) return {bytes};
  const int count = bytes.size() > INT_MAX ? -1 : static_cast<int>(bytes.size());
  std::vector<int> counts(size());
  MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, mpi_comm(*this));
  const std::vector<int> offsets = offsets_of(counts);
  std::string all(offsets.back(), '\0');
  MPI_Allgatherv(bytes.data(), count, MPI_CHAR, all.data(), counts.data(), offsets.data(), MPI_CHAR, mpi_comm(*this));
  return cut(all, offsets);
}

std::vector<std::string> Communicator::exchange(const std::vector<std::string>& parcels) const {
  if (size() == 1) return parcels;
  std::string outgoing;
  std::vector<int> sent;
  for (const std::string& parcel : parcels) {
    sent.push_back(parcel.size() > INT_MAX ? -1 : static_cast<int>(parcel.size()));
    outgoing += parcel;
  }
  std::vector<int> received(size());
  MPI_Alltoall(sent.data(), 1, MPI_INT, received.data(), 1, MPI_INT, mpi_comm(*this));
  const std::vector<int> from = offsets_of(sent);
  const std::vector<int> to = offsets_of(received);
  std::string incoming(to.back(), '\0');
  MPI_Alltoallv(outgoing.data(), sent.data(), from.data(), MPI_CHAR, incoming.data(), received.data(), to.data(),
                MPI_CHAR, mpi_comm(*this));
  return cut(incoming, to);
}

void Communicator::throw_on_all(const std::function<void()>& work) const {
  constexpr char input_mark = 'i';
  constexpr char solve_mark = 's';
  std::string failure;
  try {
    work();
  } catch (const InputError& error) {
    failure = input_mark + std::string(error.what());
  } catch (const std::bad_alloc&) {
    failure = solve_mark + std::string("out of memory");
  } catch (const std::exception& error) {
    failure = solve_mark + std::string(error.what());
  }
  for (const std::string& report : gather(failure)) {
    if (report.starts_with(input_mark)) throw InputError(report.substr(1));
    if (report.starts_with(solve_mark)) throw SolveError(report.substr(1));
  }
}

void abort_all_ranks(const std::string& message) {
  std::fprintf(stderr, "whorl: error: %s\n", message.c_str());
  MPI_Abort(MPI_COMM_WORLD, 1);
  std::_Exit(1);
}

}  // namespace whorl
