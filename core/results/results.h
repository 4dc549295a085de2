#pragma once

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

  [[nodiscard]] bool empty() const { return rows.empty() && !spool; }
};

/// A table with one row for each of these objects, which must all have the same keys.
Table table_of(const std::string& name, const std::vector<Value>& rows);

struct Curve {
  /// `filled` is a closed outline, and `area` is shaded down to zero. `dots` are small markers.
  enum class Style { line, thin, dashed, markers, filled, area, dots };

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
  /// Makes it a map: a value for each x and y of the first curve, with x running fastest.
  std::vector<double> map{};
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

struct Results {
  Value summary = Value::object();
  std::vector<std::string> headlines{};  ///< for the terminal
  std::vector<Table> tables{};
  std::vector<Plot> plots{};
  std::vector<Scene> scenes{};
  std::vector<Receptance> receptances{};  ///< become receptances.uff

  Warnings warnings{};
  std::string failure{};  ///< empty if it succeeded; otherwise the rest is what it had by then
};

struct AnalysisResults : Results {
  std::string name;
  std::string type;
  bool crashed = false;  ///< a plugin did, so that nothing more may be computed in this process
};

/// Of a whole case; as `Results`, it describes the model.
struct CaseResults : Results {
  std::string title;
  std::vector<AnalysisResults> analyses;
  bool cancelled = false;  ///< the run was stopped, and later analyses are missing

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
