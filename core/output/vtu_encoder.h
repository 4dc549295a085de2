#pragma once

#include <functional>

#include "results/results.h"

/// The interface of the module that links VTK. It is loaded only when there is a scene to write.
namespace whorl {

struct VtuRequest {
  const Scene* scene = nullptr;
  std::function<std::string(const std::string&)> array_name{};
  /// Gets the contents of the .vtu file of each frame in turn.
  std::function<void(size_t frame, const std::string& contents)> write{};
};

using EncodeVtu = void (*)(const VtuRequest&);
inline constexpr const char* vtu_entry = "whorl_encode_vtu";

}  // namespace whorl
