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

/// A steady state of one bearing: the spin and displacement of its body relative to its other end.
struct BearingState {
  double speed = 0;
  Six displacement{};
  std::vector<double> temperatures{};  ///< of its thermal nodes; none where temperatures are not solved for

  auto members() { return std::tie(speed, displacement, temperatures); }
};

/// Near a state the force on the body is force - K dq - C dq' - M dq''.
struct BearingResponse {
  Six force{};
  SixBySix stiffness{};
  SixBySix damping{};
  SixBySix mass{};
};

using Impedance = std::array<std::complex<double>, 36>;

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
  Warnings warnings;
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
  [[nodiscard]] WhorlProperties properties() const;
  [[nodiscard]] bool depends_on_frequency() const { return type_->callbacks.impedance != nullptr; }

  /// Empty where the state closes the gap. Damping and mass cost a film an extra solve, so they are asked for.
  [[nodiscard]] std::optional<BearingResponse> evaluate(const BearingState& state, bool with_damping) const;
  /// Z(s), from the plugin, or else from `tangents`, the response at this state.
  [[nodiscard]] Impedance impedance(const BearingState& state, const BearingResponse& tangents,
                                    std::complex<double> s) const;
  [[nodiscard]] BearingReport report(const BearingState& state) const;
  [[nodiscard]] size_t thermal_node_count() const;
  [[nodiscard]] BearingHeat heat(const BearingState& state) const;

 private:
  [[noreturn]] void fail(const BearingState& state, const std::string& cause) const;

  std::string name_;
  const BearingType* type_;
  std::shared_ptr<void> instance_;
  Warnings input_warnings_;
  mutable Warnings last_warnings_;  ///< of the latest `evaluate`; they count only if `report` follows
};

}  // namespace whorl
