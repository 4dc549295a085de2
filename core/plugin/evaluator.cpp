#include "plugin/evaluator.h"

namespace whorl {
namespace {

constexpr size_t max_cache_bytes = 16 << 20;  // thousands of reports, or some tens with their fields
constexpr size_t max_identities = 10000;      // an optimiser may make new bearings without end

size_t bytes_of(const std::optional<Evaluation>& answer) {
  size_t bytes = sizeof(answer);
  if (!answer) return bytes;
  for (const SurfaceField& field : answer->report.fields)
    bytes += sizeof(double) * (field.points.size() + field.values.size());
  return bytes;
}

}  // namespace

size_t EvaluationCache::number_of(const std::string& identity) {
  if (numbers_.size() == max_identities) numbers_.clear();
  return numbers_.try_emplace(identity, next_number_++).first->second;
}

const std::optional<Evaluation>* EvaluationCache::find(const std::string& key) const {
  const auto found = answers_.find(key);
  return found != answers_.end() ? &found->second : nullptr;
}

void EvaluationCache::add(const std::string& key, const std::optional<Evaluation>& answer) {
  if (!answers_.try_emplace(key, answer).second) return;
  oldest_first_.push_back(key);
  for (bytes_ += bytes_of(answer); bytes_ > max_cache_bytes; oldest_first_.pop_front())
    bytes_ -= bytes_of(answers_.extract(oldest_first_.front()).mapped());
}

BearingEvaluator::BearingEvaluator(const Bearing& bearing, EvaluationCache& cache)
    : bearing_(&bearing),
      cache_(bearing.has_dimensions() ? &cache : nullptr),
      number_(cache.number_of(bearing.identity())) {}

std::optional<Evaluation> BearingEvaluator::at(const BearingState& state, Want want) const {
  std::optional<Evaluation> answer = unnamed_at(state, want);
  if (answer) answer->report.warnings = bearing_->named(answer->report.warnings);
  return answer;
}

std::optional<Evaluation> BearingEvaluator::unnamed_at(const BearingState& state, Want want) const {
  if (cache_ == nullptr) return bearing_->evaluate(state, want);
  std::vector<double> values{static_cast<double>(number_), static_cast<double>(want), state.speed, state.gap_growth};
  values.insert(values.end(), state.displacement.begin(), state.displacement.end());
  values.insert(values.end(), state.temperatures.begin(), state.temperatures.end());
  const std::string key(reinterpret_cast<const char*>(values.data()), sizeof(double) * values.size());
  if (const std::optional<Evaluation>* known = cache_->find(key)) return *known;
  std::optional<Evaluation> answer = bearing_->evaluate(state, want);
  cache_->add(key, answer);
  return answer;
}

}  // namespace whorl
