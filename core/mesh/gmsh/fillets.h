#pragma once

namespace whorl {

/// If Gmsh's current geometry has small fillets around an axis, this sizes the elements so that one spans a fillet,
/// and returns true. `size` is that of the largest elements.
bool size_for_fillets(double size);

}  // namespace whorl
