#pragma once

#include "analyses/common/analysis.h"

namespace whorl {

/// Every type of analysis, in the order of the case reference.
const std::vector<AnalysisType>& analysis_types();

/// Whether analyses of this type solve the case for many designs, and so cannot be repeated by another study.
bool is_design_study(const std::string& analysis_type);

}  // namespace whorl
