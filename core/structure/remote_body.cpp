#include "structure/body_mesh.h"

namespace whorl {
namespace {

class RemoteBody final : public BodyMesh {
 public:
  explicit RemoteBody(const BodyMesh& body) : BodyMesh(body) {}

  [[nodiscard]] std::vector<int> families() const override { return {}; }
  [[nodiscard]] BodyMatrices assemble(int /*first*/) const override { return {}; }
  [[nodiscard]] SparseRows station(const Seat& /*seat*/) const override { return {std::vector<int>(7)}; }
  [[nodiscard]] std::vector<double> rigid_motion(int /*motion*/, double /*centre*/) const override { return {}; }
};

}  // namespace

std::unique_ptr<BodyMesh> make_remote_body(const BodyMesh& body) { return std::make_unique<RemoteBody>(body); }

}  // namespace whorl
