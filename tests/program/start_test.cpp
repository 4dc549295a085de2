// A run loads PETSc only if it needs it, and PETSc's options act however they are given.
#include "support/cases.h"
#include "support/program.h"

namespace whorl::test::start_test {
namespace {

const std::string beam = steel + shaft(0.6, 0.04) + spring(0.1, 1e8) + spring(0.5, 1e8) + lateral_modes(6, 1000);

TEST(Start, ABeamNeedsPetscOnlyForTheFullSolver) {
  const Scratch scratch;
  scratch.write("case.toml", beam);
  const auto loaded = [&](const std::string& command) {
    const Finished run = run_script("LD_DEBUG=files whorl " + command, scratch / "");
    EXPECT_EQ(run.status, 0) << command;
    return run.output.find("libpetsc") != std::string::npos;
  };
  EXPECT_FALSE(loaded("check case.toml"));
  EXPECT_FALSE(loaded("run case.toml"));
  EXPECT_TRUE(loaded("run case.toml --set analysis.modal.solver=full"));
}

TEST(Start, PetscTakesOptionsFromTheEnvironmentAndFromFiles) {
  for (const char* before : {"export PETSC_OPTIONS=-eps_view", "echo -eps_view > petscrc", "echo -eps_view > .petscrc",
                             "mkdir home; HOME=$PWD/home; echo -eps_view > ~/.petscrc"}) {
    const Scratch scratch;
    scratch.write("case.toml", beam);
    const Finished run = run_script(before + std::string("; whorl run case.toml"), scratch / "");
    EXPECT_EQ(run.status, 0) << run.output;
    EXPECT_THAT(run.output, HasSubstr("type: krylovschur")) << before;
  }
}

TEST(Start, WithoutItsModuleOnlyWhatNeedsPetscFails) {
  const Scratch scratch;
  scratch.write("case.toml", beam + analysis("modal", "name = 'full'\nsolver = 'full'"));
  const Finished run = run_script(R"sh(built=$(dirname "$(command -v whorl)")/..
      mkdir bin; cp "$built/bin/whorl" bin; cp -rs "$built/lib" "$built/share" .
      rm lib/whorl/petsc_solvers.so; bin/whorl run case.toml -o out)sh",
                                  scratch / "");
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.output, HasSubstr("full failed: this solve needs PETSc, which cannot be loaded"));
  EXPECT_EQ(find(read_summary(scratch / "out"), "analyses.modal.status").text(), "ok");
}

}  // namespace
}  // namespace whorl::test::start_test
