#pragma once

#include <complex>
#include <memory>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "model/model.h"
#include "plugin/loader.h"
#include "support/warnings.h"

namespace whorl {

/// A state of one bearing: the spin and motion of its body relative to its other end.
struct BearingState {
  double speed = 0;
  Six displacement{};
  std::vector<double> temperatures{};  ///< of its thermal nodes; none where temperatures are not solved for

  double gap_growth = 0;  ///< of the radial gap between its seats, from spin and heat

  // In time alone.
  double time = 0;
  double angle = 0;
  Six velocity{};
  std::vector<double> inner{};  ///< none asks for the steady state

  auto members() { return std::tie(speed, displacement, temperatures, gap_growth, time, angle, velocity, inner); }
};

/// Near a state the force on the body is force - K dq - C dq' - M dq''.
struct BearingResponse {
  Six force{};
  SixBySix stiffness{};
  SixBySix damping{};
  SixBySix mass{};
  double least_gap = 0;      ///< 0 where there is none
  Six integral_stiffness{};  ///< what a steady displacement meets beyond K

  [[nodiscard]] SixBySix steady_stiffness() const {
    SixBySix sum = stiffness;
    for (size_t i = 0; i < 6; ++i) sum[7 * i] += integral_stiffness[i];
    return sum;
  }
};

using Impedance = std::array<std::complex<double>, 36>;
/// K + s C + s^2 M
Impedance quasi_static_impedance(const BearingResponse& tangents, std::complex<double> s);

struct BearingOutput {
  std::string name;
  std::vector<double> values;
  bool is_list = false;

  auto members() { return std::tie(name, values, is_list); }
};

struct SurfaceField {
  std::string surface;
  std::string name;
  size_t columns = 0;
  std::vector<double> points;
  std::vector<double> values;
};

struct BearingReport {
  std::vector<BearingOutput> outputs;
  std::vector<SurfaceField> fields;
  Warnings warnings;  ///< as the plugin words them, until `Bearing::named` adds the name
};

/// How much to compute at a state. Each includes those before it. A report lacks its `fields`, which are large, unless
/// they are wanted.
enum class Want { force, stiffness, tangents, report, fields };

/// A bearing's answer at one state. Its report is empty unless that was wanted.
struct Evaluation : BearingResponse {
  BearingReport report{};
};

struct BearingHeat {
  std::vector<WhorlThermalNode> nodes;
  std::vector<double> conductances;  ///< between them, row by row
};

/// One bearing of a case, made by its plugin. A plugin's failure, or a value of its that is not finite, is thrown as
/// a SolveError that names the bearing and its type.
class Bearing {
 public:
  /// Throws InputError for parameters that the schema or the plugin rejects.
  Bearing(const BearingPart& part, const BearingType& type, const Model& model);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const Warnings& input_warnings() const { return input_warnings_; }
  /// What the plugin had to say about its parameters, other than warnings.
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }
  /// The values of its lists of speeds, at which a table's coefficients may have corners.
  [[nodiscard]] const std::vector<double>& table_speeds() const { return table_speeds_; }
  [[nodiscard]] WhorlProperties properties() const;
  /// Whether it has a footprint, as a bearing has that is computed from its dimensions. One that is given by its
  /// coefficients has none, and costs next to nothing.
  [[nodiscard]] bool has_dimensions() const { return properties().width > 0 || properties().outer_diameter > 0; }
  [[nodiscard]] bool depends_on_frequency() const { return depends_on_frequency_; }

  /// Its type and the values of all its parameters, as bytes. Bearings with equal ones give equal answers.
  [[nodiscard]] const std::string& identity() const { return identity_; }

  /// Always calls the plugin; steady analyses go through a `BearingEvaluator`. Empty where the state closes the gap.
  [[nodiscard]] std::optional<Evaluation> evaluate(const BearingState& state, Want want) const;
  /// Z(s), from the plugin, or else from `tangents`, the response at this state. The plugin's warnings go to
  /// `warnings`, which is given only where s belongs to a result, and not to a search.
  [[nodiscard]] Impedance impedance(const BearingState& state, const BearingResponse& tangents, std::complex<double> s,
                                    Warnings* warnings = nullptr) const;

  // Time stepping. Where the gap closes, these give nothing or false.
  [[nodiscard]] size_t inner_count() const { return properties().inner_count; }
  /// Throws SolveError if it has an inner state, but not the callbacks that this sort of scheme needs.
  void require_time_stepping(bool implicit) const;

  /// Gives the state the inner state that it has at rest.
  [[nodiscard]] bool settle_inner(BearingState& state) const;
  [[nodiscard]] bool inner_rate(const BearingState& state, double* rate) const;
  /// Solves inner = known + weight * rate, from the state's own as a guess.
  [[nodiscard]] std::optional<Evaluation> try_step(BearingState& state, const std::vector<double>& known, double weight,
                                                   bool with_tangents) const;
  void finish_step(bool accepted) const;

  [[nodiscard]] size_t thermal_node_count() const;
  [[nodiscard]] BearingHeat heat(const BearingState& state) const;

  /// Puts the bearing's name before each of a report's warnings.
  [[nodiscard]] Warnings named(const Warnings& own) const;

 private:
  /// Runs `call(raw state, host)`, and says whether the gap is open. What the plugin says is added to `report`.
  template <class Call>
  bool call_at(const BearingState& state, Call call, BearingReport* report = nullptr) const;
  template <class Call>
  std::optional<Evaluation> response_of(const BearingState& state, Want want, Call call) const;
  void add_report(const BearingState& state, BearingReport& report) const;
  [[noreturn]] void fail(const BearingState& state, const std::string& cause) const;

  std::string name_;
  const BearingType* type_;
  double share_;
  bool depends_on_frequency_ = false;
  std::shared_ptr<void> instance_;
  Warnings input_warnings_;
  std::vector<std::string> notes_;
  std::vector<double> table_speeds_;
  std::string identity_;
};

}  // namespace whorl
