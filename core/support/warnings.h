#pragma once

#include <algorithm>
#include <string>
#include <tuple>
#include <vector>

namespace whorl {

/// Warnings in the order they arose, one for each topic, so that a sweep does not repeat itself at every speed.
class Warnings {
 public:
  void add(const std::string& topic, const std::string& text) {
    if (has(topic)) return;
    topics_.push_back(topic);
    texts_.push_back(text);
  }
  void add(const std::string& text) { add(text, text); }
  [[nodiscard]] bool has(const std::string& topic) const { return std::ranges::count(topics_, topic) > 0; }
  void merge(const Warnings& other, const std::string& prefix = "") {
    for (size_t i = 0; i < other.texts_.size(); ++i) add(other.topics_[i], prefix + other.texts_[i]);
  }
  [[nodiscard]] Warnings without(const Warnings& known) const {
    Warnings rest;
    for (size_t i = 0; i < texts_.size(); ++i) {
      if (std::ranges::count(known.texts_, texts_[i]) == 0) rest.add(topics_[i], texts_[i]);
    }
    return rest;
  }

  [[nodiscard]] const std::vector<std::string>& texts() const { return texts_; }
  auto members() { return std::tie(topics_, texts_); }

 private:
  std::vector<std::string> topics_;
  std::vector<std::string> texts_;
};

}  // namespace whorl
