#pragma once

#include <algorithm>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "support/packing.h"

namespace whorl {

/// A group of MPI ranks, without MPI's header. Calls marked collective must be made by every rank of the group.
class Communicator {
 public:
  static constexpr int world_handle = -1;
  static constexpr int self_handle = -2;

  static Communicator world() { return Communicator(world_handle); }
  static Communicator self() { return Communicator(self_handle); }
  /// A host program's own communicator, as `MPI_Comm_c2f` gives it. The host keeps and frees it.
  explicit Communicator(int handle) : handle_(handle) {}

  [[nodiscard]] int handle() const { return handle_; }
  [[nodiscard]] int rank() const;
  [[nodiscard]] int size() const;

  /// Collective: replaces each value by its sum, or its largest, over the ranks.
  void sum(std::span<double> values) const;
  [[nodiscard]] double sum(double value) const;
  [[nodiscard]] double largest(double value) const;
  /// Collective: the sum of `count` over the lower ranks.
  [[nodiscard]] long exclusive_scan(long count) const;
  /// Collective: every rank's bytes, in rank order.
  [[nodiscard]] std::vector<std::string> gather(const std::string& bytes) const;
  /// Collective: sends `parcels[r]` to rank r, and returns what each rank sent to this one.
  [[nodiscard]] std::vector<std::string> exchange(const std::vector<std::string>& parcels) const;

  /// Collective: runs `work`, which must not itself communicate. If it throws on any rank, the error of the lowest
  /// such rank is thrown on all, so that none is left waiting.
  void throw_on_all(const std::function<void()>& work) const;

  /// Collective: `work(0)` to `work(count - 1)`, each run on one rank, with all results returned to every rank.
  /// A rank takes a few long runs of neighbouring indices, so that warm starts stay warm. The runs are dealt out and
  /// back in turn (0 1 1 0), which evens out a cost that rises along the range.
  template <class Work>
  [[nodiscard]] auto parallel_map(size_t count, Work work) const {
    std::vector<decltype(work(size_t{}))> results;
    const auto ranks = static_cast<size_t>(size());
    const auto me = static_cast<size_t>(rank());
    const size_t runs = ranks * (count / ranks < 16 ? 1 : 2 * std::clamp<size_t>(count / ranks / 20, 1, 4));
    const auto rank_of = [&](size_t run) { return run / ranks % 2 == 0 ? run % ranks : ranks - 1 - run % ranks; };
    throw_on_all([&] {
      for (size_t run = 0; run < runs; ++run) {
        if (rank_of(run) != me) continue;
        for (size_t i = count * run / runs; i < count * (run + 1) / runs; ++i) results.push_back(work(i));
      }
    });
    if (ranks == 1) return results;
    std::string mine;
    for (auto& result : results) pack(result, mine);
    results.clear();
    const std::vector<std::string> parcels = gather(mine);
    std::vector<std::string_view> rests(parcels.begin(), parcels.end());
    for (size_t run = 0; run < runs; ++run) {
      while (results.size() < count * (run + 1) / runs) unpack(results.emplace_back(), rests[rank_of(run)]);
    }
    return results;
  }

 private:
  int handle_;
};

/// Stops every rank at once, after a failure that the others cannot know of.
[[noreturn]] void abort_all_ranks(const std::string& message);

}  // namespace whorl
