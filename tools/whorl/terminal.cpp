#include "terminal.h"

#include <algorithm>

#include "results/display.h"
#include "support/text.h"

namespace whorl {

void Terminal::show_review(const CaseResults& results) const {
  constexpr size_t most_figures = 12;  // beside the requirements
  constexpr std::array marks{"", "ok", "FAIL", "-"};
  clear_progress();
  const auto converted = [&](const std::string& text) { return in_preferred_units(text, results.in_inches); };
  const std::string top = shown(results.top_speed_rpm, "speed_rpm", 4);
  const bool adds_speed = results.top_speed_rpm > 0 && results.title.find(top) == std::string::npos;
  say(fmt::format("{}{}{}: {}", verbose_ ? "\n" : "", results.title, adds_speed ? ", " + top : "",
                  results.review.verdict));
  std::vector<Figure> figures = results.review.figures;
  const size_t requirements = results.review.requirements.items().size();
  const size_t left_out = figures.size() - std::min(figures.size(), requirements + most_figures);
  figures.resize(figures.size() - left_out, {"", ""});
  size_t width = 0;
  for (const Figure& figure : figures) width = std::max(width, figure.label.size());
  for (const Figure& figure : figures) {
    const std::string mark =
        requirements > 0 ? fmt::format("{:<6}", marks.at(static_cast<size_t>(figure.verdict))) : "";
    const char* joint = figure.value.empty() || figure.remark.empty() ? "" : "; ";
    say(fmt::format("  {}{:<{}}  {}{}{}", mark, figure.label, width, converted(figure.value), joint,
                    converted(figure.remark)));
  }
  if (left_out > 0) say(fmt::format("  and {} more figures in the report, or with --verbose", left_out));
  if (verbose_ || quiet_) return;  // each warning was given as it arose
  for (const auto& [severity, text] : results.review.findings) {
    const auto is_its_failure = [&text = text](const AnalysisResults& analysis) {
      return text == analysis.name + " failed: " + analysis.failure;
    };
    if (std::ranges::none_of(results.analyses, is_its_failure))
      complain(severity_names.at(static_cast<size_t>(severity)), converted(text));
  }
}

}  // namespace whorl
