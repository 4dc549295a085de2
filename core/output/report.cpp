#include "output/report.h"

#include <fmt/chrono.h>

#include <array>
#include <ctime>

#include "output/files.h"
#include "output/json.h"
#include "output/report_data.h"
#include "results/display.h"
#include "support/installation.h"
#include "support/text.h"

namespace whorl {
namespace {

constexpr size_t longest_table = 120;  // rows; longer ones are plotted, and left to their CSV file
constexpr size_t widest_table = 60;
constexpr size_t most_whirls = 12;

Value sentences(const std::vector<std::string>& texts, bool in_inches) {
  Value list = Value::list();
  for (const std::string& text : texts) list.push_back(in_preferred_units(text, in_inches));
  return list;
}

Value section_value(const Results& results, const std::string& folder, bool in_inches) {
  Value value;
  value["headlines"] = sentences(results.headlines, in_inches);
  for (const char* key : {"plots", "tables", "files", "whirls"}) value[key] = Value::list();
  for (const Plot& plot : results.plots) {
    if (Value shown = plot_for_report(plot, in_inches); shown.kind() != Value::Kind::null)
      value["plots"].push_back(std::move(shown));
  }
  for (size_t i = 0; i < std::min(results.whirls.size(), most_whirls); ++i)
    value["whirls"].push_back(whirl_for_report(results.whirls[i], in_inches));
  for (const Table& table : results.tables) {
    if (table.empty()) continue;
    value["files"].push_back(folder + "/" + file_name_for(table.name) + ".csv");
    if (!table.spool && table.rows.size() <= longest_table && table.headings.size() <= widest_table)
      value["tables"].push_back(table_for_report(table, in_inches));
  }
  if (!results.receptances.empty()) value["files"].push_back(folder + "/receptances.uff");
  for (const Scene& scene : results.scenes) value["files"].push_back(folder + "/" + file_name_for(scene.name) + ".pvd");
  return value;
}

Table bearing_rows_of(const CaseResults& results) {
  const auto best = std::ranges::min_element(results.analyses, {}, &Results::bearing_rank);
  if (best == results.analyses.end() || std::isinf(best->bearing_rank)) return {};
  Table table = best->bearing_rows;
  for (const AnalysisResults& analysis : results.analyses) {
    const Table& more = analysis.bearing_rows;
    if (more.rows.empty() || !more.name.empty() || std::ranges::count(table.headings, more.headings[1]) > 0) continue;
    table.headings.insert(table.headings.end(), more.headings.begin() + 1, more.headings.end());
    for (std::vector<Value>& row : table.rows) {
      const auto same =
          std::ranges::find(more.rows, row[0].text(), [](const std::vector<Value>& other) { return other[0].text(); });
      if (same != more.rows.end()) row.insert(row.end(), same->begin() + 1, same->end());
      row.resize(table.headings.size());
    }
  }
  return table;
}

void add_review(const CaseResults& results, Value& data) {
  constexpr std::array verdicts{"", "ok", "fail", "unchecked"};
  data["verdict"] = results.review.verdict;
  data["fails"] = results.review.has_unmet_requirement ||
                  std::ranges::count(results.review.findings, Severity::danger, &ReviewFinding::severity) > 0;
  for (const char* key : {"figures", "findings", "inputs"}) data[key] = Value::list();
  for (const Figure& figure : results.review.figures) {
    data["figures"].push_back(Value::list(std::array<std::string, 4>{
        verdicts.at(static_cast<size_t>(figure.verdict)), figure.label,
        in_preferred_units(figure.value, results.in_inches), in_preferred_units(figure.remark, results.in_inches)}));
  }
  for (const auto& [severity, text] : results.review.findings)
    data["findings"].push_back(Value::list(std::array<std::string, 2>{severity_names.at(static_cast<size_t>(severity)),
                                                                      in_preferred_units(text, results.in_inches)}));
  for (const auto& [table, key, value, origin] : results.extras.inputs)
    data["inputs"].push_back(Value::list(std::array{table, replace_all(key, "_", " "), value, origin}));
  data["bearings"] = table_for_report(bearing_rows_of(results), results.in_inches);
}

}  // namespace

void write_report(const CaseResults& results, const std::filesystem::path& path) {
  Value data;
  data["title"] = results.title;
  data["version"] = whorl_version();
  const std::time_t now = std::time(nullptr);
  std::tm today{};
  data["date"] = fmt::format("{:%Y-%m-%d}", *localtime_r(&now, &today));
  data["topSpeed"] = results.top_speed_rpm > 0 ? shown(results.top_speed_rpm, "speed_rpm", 4) : "";
  const DisplayUnit length = preferred_unit("mm", results.in_inches);
  data["lengthUnit"] = Value::list(std::array<Value, 2>{length.name, 1e3 * length.factor});
  add_review(results, data);
  data["drawing"] = results.extras.drawing;
  data["command"] = results.extras.command;
  data["caseText"] = results.extras.case_text;
  data["warnings"] = sentences(results.all_warnings(), results.in_inches);
  data["model"] = section_value(results, "", results.in_inches);
  data["analyses"] = Value::list();
  for (const AnalysisResults& analysis : results.analyses) {
    Value section = section_value(analysis, analysis.name, results.in_inches);
    section["name"] = analysis.name;
    section["type"] = analysis.type;
    section["purpose"] = replace_all(analysis.purpose, "`", "");
    section["failure"] = analysis.failure;
    data["analyses"].push_back(std::move(section));
  }
  // Escape "<", so that no name in the data can close the script element.
  write_file(path,
             {read_resource("report.html"), "<script>const results = ", replace_all(to_json(data, -1), "<", "\\u003c"),
              ";</script>\n<script type=\"application/gzip\" id=\"plotly\">", read_resource("plotly.js.gz.base64"),
              "</script>\n<script>", read_resource("report-plots.js"), read_resource("report-drawing.js"),
              read_resource("report-whirl.js"), read_resource("report.js"), "</script>\n"});
}

}  // namespace whorl
