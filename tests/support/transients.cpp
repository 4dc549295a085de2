#include "support/transients.h"

namespace whorl::test {

Transient follow(const std::string& text, const Overrides& overrides) {
  const CaseResults all = run_file(Scratch().write("case.toml", text), overrides);
  const AnalysisResults& results = all.analyses.front();
  if (!results.failure.empty()) throw std::runtime_error(results.failure);
  Transient run{results.summary, {}, results.warnings.texts()};
  const Table& table = results.tables.front();
  size_t cell = 0;
  for (const double value : table.spool->read(0, table.spool->rows()))
    run.history[table.headings[cell++ % table.headings.size()]].push_back(value);
  return run;
}

std::vector<std::pair<double, double>> maxima(const Transient& run, const std::string& column) {
  const std::vector<double>& time = run.history.at("time_s");
  const std::vector<double>& y = run.history.at(column);
  std::vector<std::pair<double, double>> found;
  for (size_t i = 1; i + 1 < y.size(); ++i) {
    if (y[i] <= y[i - 1] || y[i] < y[i + 1]) continue;
    const double shift = (y[i + 1] - y[i - 1]) / (2 * (2 * y[i] - y[i - 1] - y[i + 1]));
    found.emplace_back(time[i] + shift * time[1], y[i] + shift * (y[i + 1] - y[i - 1]) / 4);
  }
  return found;
}

std::array<double, 2> decay_of(const Transient& run, const std::string& column, double rest) {
  const std::vector<std::pair<double, double>> tops = maxima(run, column);
  const auto& [start, first] = tops.at(tops.size() / 2);
  const size_t count = (tops.size() - 1) / 2;
  const auto cycles = static_cast<double>(count);
  return {cycles / (tops.back().first - start), std::log((first - rest) / (tops.back().second - rest)) / cycles};
}

}  // namespace whorl::test
