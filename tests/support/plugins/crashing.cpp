// A spring that crashes, in the way that its case chooses, above 1000 rad/s.
#include <csignal>
#include <cstdlib>
#include <whorl/plugin.hpp>

using namespace whorl::plugin;

class Crashing {
 public:
  static void declare(Schema& schema) { schema.choice("fault", "memory abort", "How it crashes."); }
  explicit Crashing(const Parameters& parameters) : aborts_(parameters.choice("fault") == "abort") {}

  void evaluate(const State& state, Response& response, const Host& /*host*/) const {
    if (state.speed > 1000 && aborts_) std::abort();
    if (state.speed > 1000) std::raise(SIGSEGV);
    for (const size_t i : {0, 1}) {
      response.force[i] = -1e8 * state.displacement[i];
      response.stiffness[7 * i] = 1e8;
    }
  }

 private:
  bool aborts_;
};

WHORL_EXPORT_BEARING(Crashing, "crashing", "A spring that crashes at speed.")
