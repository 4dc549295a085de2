#pragma once

#include "model/model.h"

namespace whorl {

/// The file that the tables of the standard review seem to come from, in messages and in the list of inputs.
inline constexpr const char* standard_review_source = "the standard review";

/// Gives a case that has a top speed and no analyses those of the standard review, with any probe and unbalance that
/// they need. `model` is what the case describes. Returns what was assumed. Throws InputError.
std::string add_standard_review(Node& root, const Model& model);

}  // namespace whorl
