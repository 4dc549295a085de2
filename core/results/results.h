#pragma once

#include <cmath>
#include <complex>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "model/receptance.h"
#include "results/output_mesh.h"
#include "results/spool.h"
#include "results/value.h"
#include "support/warnings.h"

/// What analyses return and writers take. It is plain data, and says nothing of any type of analysis.
namespace whorl {

/// Becomes NAME.csv. Headings end in their unit.
struct Table {
  std::string name;
  std::vector<std::string> headings{};
  std::vector<std::vector<Value>> rows{};
  std::shared_ptr<const Spool> spool{};  ///< rows that are too many for memory, in place of `rows`
  bool has_keys_in_rows = false;         ///< the first cell of each row is a key, whose unit is that of the rest

  [[nodiscard]] bool empty() const { return rows.empty() && !spool; }
};

/// A table with one row for each of these objects, which must all have the same keys.
Table table_of(const std::string& name, const std::vector<Value>& rows);

struct Curve {
  /// `area` is shaded down to zero. `dots` are small markers.
  enum class Style { line, thin, dashed, markers, area, dots };

  std::string name{};  ///< for the legend; none keeps it out
  Style style = Style::line;
  int colour = 0;  ///< curves with one number share a colour; -1 is grey
  std::vector<double> x{};
  std::vector<double> y{};           ///< NaN breaks the line
  std::vector<std::string> notes{};  ///< shown on pointing, one for each point or one for all

  void add(double at, double value) {
    x.push_back(at);
    y.push_back(value);
  }
};

struct Plot {
  std::string title;
  std::string x_label{};
  std::string y_label{};  ///< with neither label, there are no axes
  bool logarithmic = false;
  bool true_to_scale = false;
  bool small = false;
  std::vector<Curve> curves{};
  /// Makes it a map: a value for each x and y of the first curve, with x running fastest. The title ends in their unit.
  std::vector<double> map{};
  bool logarithmic_x = false;
  bool is_detail = false;                 ///< the report folds it away
  std::array<double, 2> working_range{};  ///< along x; it is shaded unless its ends are equal
};

struct PointArray {
  std::string name;
  int components = 1;
  std::vector<float> values{};
};

/// Becomes NAME.pvd, with one VTK file for each frame.
struct Scene {
  struct Frame {
    double time = 0;
    std::vector<PointArray> arrays{};
  };

  std::string name;
  std::shared_ptr<const OutputMesh> output_mesh{};
  std::vector<Frame> frames{};
  bool whirls = false;  ///< frames hold displacement_real and displacement_imag
};

/// A headline result, such as "nose stiffness, 292 N/um, along x".
struct Figure {
  std::string label;
  std::string value;  ///< with its metric unit; see `shown`
  std::string remark{};
  int rank = 50;       ///< the lowest come first, and the highest are left out where there is no room
  std::string path{};  ///< of its value within the analysis's results
  enum class Verdict { none, ok, failed, unchecked } verdict = Verdict::none;
};

/// The whirl of the axis in one mode, for the report to animate.
struct WhirlShape {
  struct Station {
    int body = 0;
    double z = 0;
    double radius = 0;
    std::complex<double> x;  ///< the largest of all is 1
    std::complex<double> y;
  };
  std::string title;
  std::vector<Station> stations{};
};

/// One key of the case, for the report.
struct ListedInput {
  std::string table;
  std::string key;
  std::string value;
  std::string origin;  ///< "given", "default", "inferred" or "fitted"
};

struct TextFile {
  std::string name;
  std::string text;
};

struct Results {
  Value summary = Value::object();
  std::vector<std::string> headlines{};  ///< for the terminal
  std::vector<Figure> figures{};         ///< without any, the first headlines stand for them
  std::vector<Table> tables{};
  std::vector<Plot> plots{};
  std::vector<Scene> scenes{};
  std::vector<Receptance> receptances{};  ///< become receptances.uff
  std::vector<WhirlShape> whirls{};
  std::vector<TextFile> files{};      ///< case files that a study has made
  std::vector<ListedInput> inputs{};  ///< that it has found, for the report to list beside those of the case
  /// The state of each bearing, for the first screen of the report. Its name says at which speed. Of those that the
  /// analyses give, the one with the lowest `bearing_rank` is shown. One without a name adds its columns to that.
  Table bearing_rows{};
  double bearing_rank = HUGE_VAL;
  /// Paths of results that are null or absent because they lie above this value, up to which they were sought.
  std::map<std::string, double> sought_up_to{};

  Warnings warnings{};
  std::string failure{};  ///< empty if it succeeded; otherwise the rest is what it had by then
};

struct AnalysisResults : Results {
  std::string name;
  std::string type;
  bool crashed = false;   ///< a plugin did, so that nothing more may be computed in this process
  std::string purpose{};  ///< a sentence on what this type of analysis shows
};

struct ReviewFinding {
  Severity severity = Severity::warning;
  std::string text;
};

/// What a run means for the design as a whole.
struct Review {
  std::string verdict;
  std::vector<ReviewFinding> findings;  ///< worst first
  std::vector<Figure> figures;          ///< the requirements, then the analyses' own by rank
  Value requirements = Value::object();
  bool has_unmet_requirement = false;
};

/// What only the report needs.
struct ReportExtras {
  Value drawing;
  std::vector<ListedInput> inputs;
  std::string command;
  std::string case_text;
};

/// Of a whole case; as `Results`, it describes the model.
struct CaseResults : Results {
  std::string title;
  std::vector<AnalysisResults> analyses;
  bool cancelled = false;  ///< the run was stopped, and later analyses are missing
  bool in_inches = false;  ///< whether to show inch-pound units
  double top_speed_rpm = 0;
  Review review;
  ReportExtras extras;

  [[nodiscard]] bool failed() const {
    return std::ranges::any_of(analyses, [](const AnalysisResults& analysis) { return !analysis.failure.empty(); });
  }
  /// The model's, then each analysis's under its name.
  [[nodiscard]] std::vector<std::string> all_warnings() const {
    std::vector<std::string> texts = warnings.texts();
    for (const AnalysisResults& analysis : analyses) {
      for (const std::string& text : analysis.warnings.texts()) texts.push_back(analysis.name + ": " + text);
    }
    return texts;
  }
};

}  // namespace whorl
