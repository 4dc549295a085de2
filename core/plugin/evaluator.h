#pragma once

#include <deque>
#include <map>
#include <unordered_map>

#include "plugin/bearing.h"

namespace whorl {

/// Bearings' answers by their exact parameters and state. It outlives any one model, so a study that changes the shaft
/// or another bearing does not solve the same film again. Nor do two equal bearings in equal states. When it is full,
/// the oldest answers go.
class EvaluationCache {
 public:
  /// A small number that stands for a bearing's identity in keys.
  size_t number_of(const std::string& identity);
  /// Null if the key is not there. An empty answer is a touchdown.
  [[nodiscard]] const std::optional<Evaluation>* find(const std::string& key) const;
  void add(const std::string& key, const std::optional<Evaluation>& answer);

 private:
  std::map<std::string, size_t> numbers_;
  size_t next_number_ = 0;
  std::unordered_map<std::string, std::optional<Evaluation>> answers_;
  std::deque<std::string> oldest_first_;
  size_t bytes_ = 0;
};

/// How steady analyses ask a bearing for its force, tangents and report. Time steps and the plugin checker call the
/// bearing itself, since their answers depend on the calls before.
class BearingEvaluator {
 public:
  /// Both must outlive it.
  BearingEvaluator(const Bearing& bearing, EvaluationCache& cache);

  [[nodiscard]] const Bearing& bearing() const { return *bearing_; }
  /// The state must be a steady one, without velocity or inner state. Empty where it closes the gap. Its
  /// warnings name the bearing.
  [[nodiscard]] std::optional<Evaluation> at(const BearingState& state, Want want) const;

 private:
  [[nodiscard]] std::optional<Evaluation> unnamed_at(const BearingState& state, Want want) const;

  const Bearing* bearing_;
  EvaluationCache* cache_;  ///< null for a bearing that answers faster than the cache
  size_t number_;
};

}  // namespace whorl
