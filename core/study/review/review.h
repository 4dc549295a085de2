#pragma once

#include "study/review/requirements.h"

namespace whorl {

/// Fills in `results.review`: the requirements, the headline figures, one list of findings, and the verdict.
void review_results(const std::vector<Requirement>& requirements, CaseResults& results);

}  // namespace whorl
