#include "study/registry.h"

namespace whorl {

// Each is defined in its analysis's own file. A new type of analysis is declared here, and joins the list below.
AnalysisType static_analysis();
AnalysisType modal_analysis();
AnalysisType campbell_analysis();
AnalysisType unbalance_analysis();
AnalysisType frf_analysis();
AnalysisType bearing_analysis();
AnalysisType transient_analysis();
AnalysisType thermal_analysis_with_range();
AnalysisType life_analysis();
AnalysisType chatter_analysis();
AnalysisType turbine_analysis();
AnalysisType sweep_analysis();
AnalysisType optimise_analysis();
AnalysisType fit_analysis();
AnalysisType tolerance_analysis();

const std::vector<AnalysisType>& analysis_types() {
  static const std::vector<AnalysisType> types{
      static_analysis(),   modal_analysis(),   campbell_analysis(),  unbalance_analysis(),
      frf_analysis(),      bearing_analysis(), transient_analysis(), thermal_analysis_with_range(),
      life_analysis(),     chatter_analysis(), turbine_analysis(),   sweep_analysis(),
      optimise_analysis(), fit_analysis(),     tolerance_analysis(),
  };
  return types;
}

bool is_design_study(const std::string& analysis_type) {
  return analysis_type == "optimise" || analysis_type == "fit" || analysis_type == "tolerance";
}

}  // namespace whorl
