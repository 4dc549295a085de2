#include "analyses/time/history.h"

#include <fmt/core.h>

#include "results/display.h"
#include "support/conversions.h"

namespace whorl {
namespace {

/// Adds a plot without the curves that are only round-off, below 1e-7 of the largest. A plot with no curve is dropped.
void add_unless_flat(Plot plot, Results& results) {
  const auto height = [](const Curve& curve) {
    double largest = 0;
    for (const double y : curve.y) largest = std::max(largest, std::abs(y));
    return largest;
  };
  const double largest = height(std::ranges::max(plot.curves, {}, height));
  std::erase_if(plot.curves, [&](const Curve& curve) { return height(curve) <= 1e-7 * largest; });
  if (!plot.curves.empty()) results.plots.push_back(std::move(plot));
}

Plot plot_of_axes(const std::string& title, const std::string& x_label, const std::string& y_label,
                  Curve::Style style) {
  Plot plot{title, x_label, y_label};
  for (int axis = 0; axis < 3; ++axis) plot.curves.push_back({motion_names.at(axis), style, axis});
  return plot;
}

/// Returns the number of rows in a slice. The history is cut into about `most` slices, but each spans at least `turns`
/// revolutions at the highest of the speeds at the start, middle and end of the run.
Index slice_length(const History& history, Index most, double turns) {
  double rpm = 0;
  for (const Index row : {Index(0), history.size() / 2, history.size() - 1})
    rpm = std::max(rpm, std::abs(history.window(row, 1)(0, history.speed_column())));
  const Index shortest = history.size() / most;
  const double wanted = std::max<double>(shortest, rpm > 0 ? 60 * turns / (rpm * history.interval) : 32);
  return std::min<double>(wanted, std::min(history.size(), history.longest_window()));
}

}  // namespace

History::History(const Model& of_model, double sample_interval)
    : model(&of_model),
      rows(std::make_shared<Spool>(3 + 3 * (of_model.probes.size() + of_model.bearings.size()))),
      interval(sample_interval) {}

Matrix History::window(Index first, Index count) const {
  const std::vector<double> values = rows->read(first, count);
  const auto columns = static_cast<Index>(rows->columns());
  return Matrix::Map(values.data(), columns, std::ssize(values) / columns).topRows(turn_column() + 1).transpose();
}

/// Weighted least-squares fit of x = mean + Re(A) cos(angle) - Im(A) sin(angle), by the normal equations.
OncePerTurn::OncePerTurn(const Vector& values, const Vector& turns) : mean(values.mean()) {
  const Index count = values.size();
  if (count < 8 || std::abs(turns[count - 1] - turns[0]) < 0.99) return;
  Matrix shapes(count, 3);
  for (Index i = 0; i < count; ++i) shapes.row(i) << 1, std::cos(2 * pi * turns[i]), -std::sin(2 * pi * turns[i]);
  // The weights are a Hann window, which limits the leakage from other frequencies.
  Matrix tapered = shapes;
  for (Index i = 0; i < count; ++i) tapered.row(i) *= 1 - std::cos(2 * pi * (i + 0.5) / count);
  const std::optional<Matrix> fit =
      solve_linear(inner_products(tapered, shapes), Matrix(transposed_times(tapered, values)));
  if (!fit) return;
  mean = (*fit)(0);
  amplitude = {(*fit)(1), (*fit)(2)};
  rest = (values - times(shapes, Vector(*fit))).norm() * std::sqrt(2.0 / count);
}

void add_history(const History& history, Results& results) {
  Table table{.name = "history", .headings = {"time_s"}, .spool = history.rows};
  std::vector<Plot> plots;
  for (const Part& probe : history.model->probes) {
    for (int axis = 0; axis < 3; ++axis)
      table.headings.push_back(fmt::format("{}_{}_m", probe.name, motion_names.at(axis)));
    plots.push_back(plot_of_axes(probe.name + ": history", "time (s)", "displacement (um)", Curve::Style::thin));
  }
  table.headings.insert(table.headings.end(), {"speed_rpm", "angle_turns"});
  for (const BearingPart& bearing : history.model->bearings) {
    for (int axis = 0; axis < 3; ++axis)
      table.headings.push_back(fmt::format("{}_force_{}_n", bearing.name, motion_names.at(axis)));
  }
  results.tables.push_back(table);

  // Each block of rows is plotted by its minimum and maximum, so that a long history keeps its envelope.
  const Index stretch = std::min(1 + history.size() / 1500, history.longest_window());
  for (Index first = 0; first < history.size(); first += stretch) {
    const Matrix rows = history.window(first, stretch);
    for (Index k = 0; k < 3 * history.probes(); ++k) {
      std::array<Index, 2> at{};
      rows.col(1 + k).minCoeff(at.data());
      rows.col(1 + k).maxCoeff(&at[1]);
      std::ranges::sort(at);
      for (size_t i = at[0] == at[1] ? 1 : 0; i < 2; ++i)
        plots[k / 3].curves[k % 3].add(rows(at.at(i), 0), 1e6 * rows(at.at(i), 1 + k));
    }
  }
  const Matrix last = history.window(history.size() - 1, 1);
  std::pair<double, std::string> most{0, ""};
  for (Index probe = 0; probe < history.probes(); ++probe) {
    const std::string& name = history.model->probes[probe].name;
    double widest = -1;
    std::string& headline = results.headlines.emplace_back();
    for (int axis = 0; axis < 3; ++axis) {
      const auto [least, largest] = std::ranges::minmax(plots[probe].curves[axis].y);
      Value& value = results.summary["probes"][name][motion_names.at(axis)];
      value["least_m"] = 1e-6 * least;
      value["largest_m"] = 1e-6 * largest;
      value["last_m"] = last(0, History::column(probe, axis));
      if (largest - least <= widest) continue;
      widest = largest - least;
      if (widest > most.first) most = {widest, fmt::format("{} along {}", name, motion_names.at(axis))};

      headline =
          fmt::format("{}: moves between {:.4g} and {:.4g} um along {}", name, least, largest, motion_names.at(axis));
    }
    if (probe < max_plotted_probes) add_unless_flat(std::move(plots[probe]), results);
  }
  if (most.first > 0)
    results.figures.push_back(
        {"motion in time", shown(1e-6 * most.first, "motion_m"),
         fmt::format("peak to peak, of {}, over {} that end at {}", most.second, shown(last(0, 0), "time_s"),
                     shown(results.summary.at("end_speed_rpm").number(), "speed_rpm")),
         44});
}

void add_envelopes(const History& history, bool ramps, Results& results) {
  const Index length = slice_length(history, 400, 4);
  Table table{"amplitudes", {"time_s", "speed_rpm"}};
  std::vector<Plot> plots;
  for (const Part& probe : history.model->probes) {
    for (int axis = 0; axis < 3; ++axis) {
      for (const char* part : {"amplitude", "synchronous", "other"})
        table.headings.push_back(fmt::format("{}_{}_{}_m", probe.name, motion_names.at(axis), part));
    }
    Plot& plot = plots.emplace_back(plot_of_axes(probe.name + ": amplitude", ramps ? "speed (rpm)" : "time (s)",
                                                 "half of peak to peak (um)", Curve::Style::line));
    plot.curves.push_back({"x, once per turn", Curve::Style::dashed, -1});
  }
  for (Index first = history.size() % length; first < history.size(); first += length) {
    const Matrix rows = history.window(first, length);
    std::vector<Value>& cells =
        table.rows.emplace_back(std::vector<Value>{rows.col(0).mean(), rows.col(history.speed_column()).mean()});
    for (Index k = 0; k < 3 * history.probes(); ++k) {
      const double half = (rows.col(1 + k).maxCoeff() - rows.col(1 + k).minCoeff()) / 2;
      const OncePerTurn fit(rows.col(1 + k), rows.col(history.turn_column()));
      cells.insert(cells.end(), {half, std::abs(fit.amplitude), fit.rest});
      plots[k / 3].curves[k % 3].add(cells[ramps ? 1 : 0].number(), 1e6 * half);
      if (k % 3 == 0) plots[k / 3].curves[3].add(cells[ramps ? 1 : 0].number(), 1e6 * std::abs(fit.amplitude));
    }
  }
  for (Index probe = 0; probe < history.probes(); ++probe) {
    const std::string& name = history.model->probes[probe].name;
    std::tuple<double, Index, int> largest{};
    for (int axis = 0; axis < 3; ++axis) {
      const std::vector<double>& heights = plots[probe].curves[axis].y;
      const Index row = std::ranges::max_element(heights) - heights.begin();
      Value& peak = results.summary["probes"][name][motion_names.at(axis)]["peak"];
      peak["amplitude_m"] = 1e-6 * heights[row];
      peak["time_s"] = table.rows[row][0];
      peak["speed_rpm"] = table.rows[row][1];
      largest = std::max(largest, {heights[row], row, axis});
    }
    const auto [height, row, axis] = largest;
    if (ramps)
      results.headlines.push_back(fmt::format("{}: largest amplitude {:.4g} um along {}, near {:.4g} s and {:.6g} rpm",
                                              name, height, motion_names.at(axis), table.rows[row][0].number(),
                                              table.rows[row][1].number()));
    if (probe < max_plotted_probes && table.rows.size() > 3) add_unless_flat(std::move(plots[probe]), results);
  }
  results.tables.push_back(std::move(table));
}

}  // namespace whorl
