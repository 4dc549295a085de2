#include "study/review/review.h"

#include <fmt/core.h>

#include "support/text.h"

namespace whorl {
namespace {

/// Warnings of one kind, from any bearing, speed or analysis.
struct FindingGroup {
  std::string kind;
  Severity severity = Severity::note;
  std::string text{};     ///< of the first of the worst
  std::string subject{};  ///< of that one
  std::vector<std::string> subjects{};
  std::vector<std::string> analyses{};
};

void add_once(std::vector<std::string>& list, const std::string& item) {
  if (!item.empty() && std::ranges::count(list, item) == 0) list.push_back(item);
}

/// The topic of a warning about a bearing starts with its name, which is no part of its kind.
void add_to_group(const Warnings::Entry& entry, const std::string& analysis, std::vector<FindingGroup>& groups) {
  constexpr std::string_view opening = "bearing \"";
  const size_t end = entry.topic.starts_with(opening) ? entry.topic.find("\": ", opening.size()) : std::string::npos;
  const std::string subject =
      end == std::string::npos ? "" : entry.topic.substr(opening.size() - 1, end - opening.size() + 2);
  const std::string kind = subject.empty() ? entry.topic : entry.topic.substr(end);
  auto group = std::ranges::find(groups, kind, &FindingGroup::kind);
  if (group == groups.end()) group = groups.insert(group, {kind});
  if (group->text.empty() || entry.severity < group->severity) {
    group->severity = entry.severity;
    group->text = entry.text;
    group->subject = subject;
    std::erase(group->analyses, analysis);
    if (!analysis.empty()) group->analyses.insert(group->analyses.begin(), analysis);
  }
  add_once(group->subjects, subject);
  add_once(group->analyses, analysis);
}

std::string short_list(std::vector<std::string> items) {
  constexpr size_t most = 4;
  if (items.size() <= most) return join(items);
  const size_t more = items.size() - most + 1;
  items.resize(most - 1);
  return fmt::format("{} and {} more", join(items), more);
}

std::vector<ReviewFinding> findings_of(const CaseResults& results) {
  std::vector<ReviewFinding> findings;
  std::vector<FindingGroup> groups;
  for (const AnalysisResults& analysis : results.analyses) {
    if (!analysis.failure.empty())
      findings.push_back({Severity::danger, analysis.name + " failed: " + analysis.failure});
  }
  for (const Warnings::Entry& entry : results.warnings.entries()) add_to_group(entry, "", groups);
  for (const AnalysisResults& analysis : results.analyses) {
    for (const Warnings::Entry& entry : analysis.warnings.entries()) add_to_group(entry, analysis.name, groups);
  }
  for (FindingGroup& group : groups) {
    std::erase(group.subjects, group.subject);
    std::vector<std::string> places;
    if (!group.analyses.empty()) places.push_back("in " + short_list(group.analyses));
    if (!group.subjects.empty()) places.push_back("likewise " + short_list(group.subjects));
    findings.push_back(
        {group.severity, places.empty() ? group.text : fmt::format("{} [{}]", group.text, join(places, "; "))});
  }
  std::ranges::stable_sort(findings, {}, &ReviewFinding::severity);
  return findings;
}

/// An analysis without figures of its own is represented by its first headlines. Figures that share a label name their
/// analyses.
std::vector<Figure> figures_of(const CaseResults& results) {
  constexpr size_t stand_ins = 2;
  constexpr int stand_in_rank = 60;
  std::vector<Figure> figures;
  std::vector<std::string> sources;
  for (const AnalysisResults& analysis : results.analyses) {
    if (!analysis.failure.empty()) continue;
    for (const Figure& figure : analysis.figures) {
      const auto is_same = [&](const Figure& other) {
        return other.label == figure.label && other.value == figure.value;
      };
      if (figure.verdict == Figure::Verdict::none && std::ranges::none_of(figures, is_same)) figures.push_back(figure);
    }
    for (size_t i = 0; analysis.figures.empty() && i < std::min(stand_ins, analysis.headlines.size()); ++i)
      figures.push_back({i == 0 ? replace_all(analysis.name, "_", " ") : "", "", analysis.headlines[i], stand_in_rank});
    sources.resize(figures.size(), analysis.name);
  }
  for (size_t i = 0; i < figures.size(); ++i) {
    if (!figures[i].value.empty() && std::ranges::count(figures, figures[i].label, &Figure::label) > 1)
      figures[i].remark += fmt::format(" [in {}]", sources[i]);
  }

  std::ranges::stable_sort(figures, {}, &Figure::rank);
  return figures;
}

std::string counted(long count, const std::string& noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string verdict_of(const CaseResults& results) {
  const Review& review = results.review;
  const auto with = [&](Figure::Verdict verdict) {
    return std::ranges::count(review.figures, verdict, &Figure::verdict);
  };
  const long failed = with(Figure::Verdict::failed);
  const long checked = failed + with(Figure::Verdict::ok);
  const long stopped = std::ranges::count_if(results.analyses,
                                             [](const AnalysisResults& analysis) { return !analysis.failure.empty(); });
  const long dangers = std::ranges::count(review.findings, Severity::danger, &ReviewFinding::severity) - stopped;
  const long warnings = std::ranges::count(review.findings, Severity::warning, &ReviewFinding::severity);
  std::vector<std::string> parts;
  if (results.cancelled) parts.emplace_back("interrupted");
  if (stopped > 0) parts.push_back(fmt::format("{} of {} analyses failed", stopped, results.analyses.size()));
  if (dangers > 0) parts.push_back(counted(dangers, "danger"));
  if (failed > 0) parts.push_back(fmt::format("fails {} of {}", failed, counted(checked, "requirement")));
  if (failed == 0 && checked > 0)
    parts.push_back(checked == 1 ? "meets 1 requirement" : fmt::format("meets all {} requirements", checked));
  if (const long left = with(Figure::Verdict::unchecked); left > 0)
    parts.push_back(counted(left, "requirement") + " not checked");
  if (parts.empty())
    parts.emplace_back(results.analyses.size() == 1 ? "no danger found in this analysis"
                                                    : "no danger found in these analyses");
  if (warnings > 0) parts.push_back(counted(warnings, "warning"));
  return join(parts, "; ");
}

}  // namespace

void review_results(const std::vector<Requirement>& requirements, CaseResults& results) {
  for (const Requirement& requirement : requirements) judge_requirement(requirement, results);
  std::ranges::move(figures_of(results), std::back_inserter(results.review.figures));
  results.review.findings = findings_of(results);
  results.review.verdict = verdict_of(results);
}

}  // namespace whorl
