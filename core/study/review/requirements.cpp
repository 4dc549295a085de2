#include "study/review/requirements.h"

#include <fmt/core.h>

#include "input/case/case_schema.h"
#include "input/case/tables.h"
#include "input/units.h"
#include "results/display.h"
#include "study/review/result_paths.h"
#include "support/conversions.h"
#include "support/text.h"

namespace whorl {
namespace {

Requirement read_requirement(const NamedTable& source, const Model& model, const AnalysisTypes& types) {
  const Fields fields(case_schema("requirement"), *source.table, source.path);
  Requirement requirement =
      read_result_path(fields.text("result"), fields.node("result").where, fields.path_of("result"), model, types);
  requirement.name = source.name;
  requirement.where = fields.where();
  for (const auto& [key, limit] : {std::pair{"at_least", &requirement.at_least}, {"at_most", &requirement.at_most}}) {
    if (fields.has(key)) *limit = read_result_value(fields.node(key), fields.path_of(key), requirement.path);
  }
  if (!requirement.at_least && !requirement.at_most) fields.fail("at_least", "missing; give at_least, at_most or both");
  if (requirement.at_most && requirement.at_least > requirement.at_most)
    fields.fail("at_most", "it is below at_least, so nothing could meet it");
  return requirement;
}

/// How far inside its limits a value lies; negative outside.
double slack_of(const Requirement& requirement, double value) {
  return std::min(requirement.at_least ? value - *requirement.at_least : HUGE_VAL,
                  requirement.at_most ? *requirement.at_most - value : HUGE_VAL);
}

/// The number at a path, or the worst of a list. NaN if there is none, or if the list has a gap.
double value_for(const Requirement& requirement, const Value* result) {
  if (result == nullptr || result->kind() == Value::Kind::null || result->kind() == Value::Kind::text ||
      result->kind() == Value::Kind::object)
    return NAN;
  if (result->kind() != Value::Kind::list) return result->number();
  double worst = NAN;
  for (const Value& item : result->items()) {
    const double value = value_for(requirement, &item);
    if (std::isnan(value)) return NAN;
    const bool is_worse = requirement.at_least && requirement.at_most
                              ? slack_of(requirement, value) < slack_of(requirement, worst)
                          : requirement.at_least ? value < worst
                                                 : value > worst;
    if (is_worse || std::isnan(worst)) worst = value;
  }
  return worst;
}

}  // namespace

std::string key_sought_for(const std::string& path) {
  const std::string key = split(path, '.').front();
  return key == path || path.ends_with(".speed_rpm") ? key : "";
}

Requirement read_result_path(const std::string& result, const Location& where, const std::string& key,
                             const Model& model, const AnalysisTypes& types) {
  Requirement requirement{result, where, "", ""};
  std::vector<std::string> names;
  for (const auto& [name, type] : types) {
    names.push_back(name);
    if (result.starts_with(name + ".")) requirement.analysis = name;
  }
  if (requirement.analysis.empty())
    throw InputError(where, key + ": expected the name of an analysis, a dot, and the path of one of its results; " +
                                suggest(split(result, '.').front(), names));
  requirement.path = result.substr(requirement.analysis.size() + 1);
  if (const auto fault = fault_in_result_path(types.at(requirement.analysis), requirement.path, model))
    throw InputError(where, key + ": " + *fault);
  return requirement;
}

double zero_of_scale(const Node& temperature, const std::string& key) {
  if (temperature.kind != Node::Kind::text || temperature.is_expression()) return 0;
  Parameter kelvin;
  kelvin.unit = "K";
  return read_number(kelvin, Node::of_text(trim("0 " + split_quantity(temperature.text).unit), temperature.where), key);
}

/// Most results are stored in SI units. The others need a unit, since a bare number would be SI.
double read_result_value(const Node& node, const std::string& key, const std::string& path) {
  if (node.kind == Node::Kind::flag) return node.number;
  const KeyDisplay display = display_of(path);
  const std::string& stored = display.stored_unit;
  if (stored == "h" && node.kind == Node::Kind::number)
    throw InputError(node.where, fmt::format(R"({}: it needs a unit, as in "{} h")", key, node.number));
  Parameter limit;
  limit.unit = stored == "rpm" || stored == "Hz" ? "rad/s" : stored == "deg" ? "rad" : stored == "h" ? "s" : stored;
  const double value = read_number(limit, node, key);
  if (stored == "K" && display.unit.offset == 0) return value - zero_of_scale(node, key);  // a rise, even in degC
  return stored == "rpm"   ? to_rpm(value)
         : stored == "Hz"  ? to_hz(value)
         : stored == "deg" ? to_degrees(value)
         : stored == "h"   ? value / 3600
                           : value;
}

ResultReading read_result(const Requirement& requirement, const AnalysisResults& analysis) {
  if (!analysis.failure.empty()) return {};
  const Value* result = find_result(analysis.summary, requirement.path);
  const double value = value_for(requirement, result);
  if (!std::isnan(value)) return {value, false, result->kind() == Value::Kind::list};
  const auto bound = analysis.sought_up_to.find(key_sought_for(requirement.path));
  return bound != analysis.sought_up_to.end() ? ResultReading{bound->second, true} : ResultReading{NAN};
}

bool is_met(const Requirement& requirement, const ResultReading& reading) {
  if (reading.is_bound) return !requirement.at_most && reading.value >= (1 - 1e-9) * requirement.at_least.value_or(0);
  return !std::isnan(reading.value) && slack_of(requirement, reading.value) >= 0;
}

std::string describe_limits(const Requirement& requirement, double value, std::string& value_text) {
  int figures = 3;
  const auto text = [&](double number) { return shown(number, requirement.path, figures); };
  const auto looks_equal = [&](std::optional<double> limit) {
    return limit && *limit != value && text(*limit) == text(value);
  };
  if (looks_equal(requirement.at_least) || looks_equal(requirement.at_most)) figures = 4;
  if (!std::isnan(value)) value_text = text(value);
  if (requirement.at_least && requirement.at_most)
    return fmt::format("{} to {} wanted", text(*requirement.at_least), text(*requirement.at_most));
  return requirement.at_least ? "at least " + text(*requirement.at_least) + " wanted"
                              : "at most " + text(*requirement.at_most) + " wanted";
}

std::vector<Requirement> read_requirements(const Node& root, const Model& model, const AnalysisTypes& types,
                                           InputErrors& errors) {
  std::vector<Requirement> requirements;
  for_each_table(root, "requirement", errors,
                 [&](const NamedTable& source) { requirements.push_back(read_requirement(source, model, types)); });
  return requirements;
}

void judge_requirement(const Requirement& requirement, CaseResults& results) {
  const auto analysis = std::ranges::find(results.analyses, requirement.analysis, &AnalysisResults::name);
  const bool was_run = analysis != results.analyses.end();
  const bool has_results = was_run && analysis->failure.empty();
  const ResultReading reading = was_run ? read_result(requirement, *analysis) : ResultReading();
  const double value = reading.is_bound ? NAN : reading.value;
  Figure figure{requirement.name, was_run ? "no result" : "not run"};
  figure.remark = describe_limits(requirement, value, figure.value);
  const bool met = is_met(requirement, reading);
  if (reading.is_bound) figure.value = "above " + shown(reading.value, requirement.path);
  const std::string subject = fmt::format(R"({}: the requirement "{}")", requirement.where.text(), requirement.name);
  if (has_results && std::isnan(value) && !met)
    results.warnings.add(fmt::format(R"({} counts as not met, since "{}" gave no {}; {})", subject,
                                     requirement.analysis, requirement.path,
                                     !reading.is_bound ? "see its findings, and its results in summary.json"
                                                       : "extend its speeds beyond the limit"));
  if (met && !requirement.at_least && value < -std::abs(*requirement.at_most))
    results.warnings.add(subject + " is met only because its value is negative; give at_least too, to limit its size");
  if (has_results) {  // the analysis's own figure for this result gives way, and leaves its remark
    const auto own = std::ranges::find(analysis->figures, requirement.path, &Figure::path);
    if (own != analysis->figures.end()) {
      figure.remark += "; " + own->remark;
      own->verdict = Figure::Verdict::ok;
    }
  }
  figure.verdict = !was_run ? Figure::Verdict::unchecked : met ? Figure::Verdict::ok : Figure::Verdict::failed;
  Value& entry = results.review.requirements[requirement.name];
  entry["value"] = value;
  entry["met"] = was_run ? Value(met) : Value();
  results.review.has_unmet_requirement = results.review.has_unmet_requirement || (was_run && !met);
  results.review.figures.push_back(figure);
}

}  // namespace whorl
