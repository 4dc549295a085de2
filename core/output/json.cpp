#include "output/json.h"

#include <nlohmann/json.hpp>

#include "support/installation.h"
#include "support/text.h"

namespace whorl {
namespace {

using Json = nlohmann::ordered_json;

Json convert(const Value& value) {
  switch (value.kind()) {
    case Value::Kind::null:
      return nullptr;
    case Value::Kind::flag:
      return value.number() != 0;
    case Value::Kind::integer:
      return static_cast<long>(value.number());
    case Value::Kind::number:
      // This restores the user's 2000 rpm, which the conversion to rad/s and back turns into 1999.9999999999995.
      return to_figures(value.number() + 0.0, 15);
    case Value::Kind::text:
      return value.text();
    case Value::Kind::list: {
      Json list = Json::array();
      for (const Value& item : value.items()) list.push_back(convert(item));
      return list;
    }
    case Value::Kind::object:
      break;
  }
  Json::object_t members;
  members.reserve(value.keys().size());  // growing would copy them, since their keys are constant
  for (size_t i = 0; i < value.keys().size(); ++i) members.emplace_back(value.keys()[i], convert(value.at(i)));
  return members;
}

}  // namespace

Value summary_of(const CaseResults& results) {
  Value summary;
  summary["format"] = summary_format;
  summary["whorl_version"] = whorl_version();
  summary["title"] = results.title;
  summary["model"] = results.summary;
  summary["warnings"] = Value::list(results.all_warnings());
  summary["verdict"] = results.review.verdict;
  summary["findings"] = Value::list();
  for (const ReviewFinding& finding : results.review.findings) {
    Value value;
    value["severity"] = severity_names.at(static_cast<size_t>(finding.severity));
    value["text"] = finding.text;
    summary["findings"].push_back(std::move(value));
  }
  summary["requirements"] = results.review.requirements;
  summary["analyses"] = Value::object();
  for (const AnalysisResults& analysis : results.analyses) {
    Value& value = summary["analyses"][analysis.name];
    value["type"] = analysis.type;
    value["status"] = analysis.failure.empty() ? "ok" : "failed";
    if (!analysis.failure.empty()) value["error"] = analysis.failure;
    for (const std::string& key : analysis.summary.keys()) value[key] = analysis.summary.at(key);
  }
  return summary;
}

std::string to_json(const Value& value, int indent) {
  return convert(value).dump(indent, ' ', false, Json::error_handler_t::replace);
}

}  // namespace whorl
