// `optimise` against closed forms and plain searches of them, and the case file that it writes.
#include <fmt/core.h>

#include "input/case/case_writer.h"
#include "study/study.h"
#include "support/cases.h"
#include "support/random.h"
#include "support/text.h"

namespace whorl::test::optimise_test {
namespace {

using testing::AllOf;

/// A nose of 100 mm on a span, with 1000 N at its tip.
std::string overhung(double diameter, double front, double rear) {
  return "rotor.theory = 'euler_bernoulli'\nvariables.span = '500 mm'\n" + steel + shaft(0.1, diameter) +
         fmt::format("[[shaft]]\nlength = '= span'\nouter_diameter = {}\nmaterial = 'steel'\n", diameter) +
         spring(0.1, front, "name = 'front'") +
         fmt::format("[[bearing]]\nname = 'rear'\ntype = 'linear'\nat = '= span + 100 mm'\nkxx = {}\n", rear) +
         "[[force]]\nat = 0\nx = 1000\n" + probe("tip", 0) + analysis("static");
}

double tip_deflection(double span, double diameter, double front, double rear) {
  return 1000 * (0.01 * (span + 0.1) / (3 * steel_modulus * pi / 64 * std::pow(diameter, 4)) +
                 std::pow(1 + 0.1 / span, 2) / front + std::pow(0.1 / span, 2) / rear);
}

const std::string least_sag = "minimise = 'static.probes.tip.displacement_m.0'\n";
const std::string any_span = "parameters.'variables.span' = { from = '80 mm', to = '0.6 m' }\n";

std::string requirement(const std::string& name, const std::string& result, const std::string& limit) {
  return fmt::format("[[requirement]]\nname = '{}'\nresult = '{}'\n{}\n", name, result, limit);
}

TEST(Optimise, FindsTheBestSpanOfRandomSpindlesWithAndWithoutABindingLoad) {
  Random random(1);
  int bound = 0;
  for (int trial = 0; trial < 12; ++trial) {
    const double diameter = random.between(0.04, 0.09);
    const double front = random.spanning(1e8, 1e9);
    const double rear = random.spanning(1e8, 1e9);
    const double load = random.between(200, 700);  // the rear bearing carries F a / L
    double least = HUGE_VAL;
    double best = 0;
    for (int step = 0; step <= 50000; ++step) {
      const double span = std::lerp(100 / load, 0.6, step / 50000.0);
      if (tip_deflection(span, diameter, front, rear) < least)
        std::tie(least, best) = std::pair(tip_deflection(span, diameter, front, rear), span);
    }
    const Value found =
        find(solve(overhung(diameter, front, rear) + analysis("optimise", least_sag + any_span) +
                   requirement("load", "static.bearings.rear.force_n.0", fmt::format("at_most = {}", load))),
             "analyses.optimise");
    EXPECT_THAT(number(found, "value"), Near(least, 2e-5)) << trial;
    EXPECT_THAT(number(found, "parameters.0.value"), Near(best, 5e-3)) << trial;
    EXPECT_LE(number(found, "requirements.load.value"), load);
    EXPECT_EQ(number(found, "requirements.load.binds") != 0, best == 100 / load) << trial;
    EXPECT_EQ(number(found, "converged"), 1);
    bound += best == 100 / load ? 1 : 0;
  }
  EXPECT_THAT(bound, testing::AllOf(testing::Ge(3), testing::Le(9)));
}

// With w^2 = k / m at least 1e6 and a sag F / k of at least 2 um, the largest mass is k / w^2 = 5 kg.
TEST(Optimise, HoldsConstraintsFromSeveralAnalyses) {
  const Value summary =
      solve(oscillator(2, 1e6, 0) + "[[force]]\nat = 0\nx = 10\n" + analysis("static") + lateral_modes(1) +
                analysis("optimise",
                         "minimise = 'static.probes.tip.displacement_m.1'\nparameters = { rotor.mass = { from = 1, to "
                         "= 9 }, 'bearing.1.kxx' = { from = '0.1 N/um', to = '100 N/um' } }") +
                requirement("mode", "modal.modes.0.frequency_hz", "at_least = '1000 rad/s'") +
                requirement("sag", "static.probes.tip.displacement_m.0", "at_least = '2 um'"),
            {"gravity=[0, -10, 0]"});
  // The weight's sag is -g / w^2 wherever the first constraint binds.
  EXPECT_THAT(number(summary, "analyses.optimise.value"), Near(-1e-5, 1e-4));
  EXPECT_EQ(number(summary, "analyses.optimise.requirements.mode.binds"), 1);
  EXPECT_LE(number(summary, "analyses.optimise.parameters.0.value"), 5);
  EXPECT_THAT(warnings_of(summary), Contains(HasSubstr("the least value is negative")));
  EXPECT_EQ(number(summary, "requirements.mode.met"), 0);  // as written
}

// Turning on one mode. The peaks of the depth rise with speed, and the best is the last one within the range.
TEST(Optimise, FindsTheTallestOfManyLobes) {
  const auto with_speeds = [](const std::string& speeds) {
    return oscillator(2, 2e7, 0.02) +
           analysis("chatter", "input = 'tip'\nprocess = 'turning'\ncutting_coefficient = 1e9\nspeeds = " + speeds);
  };
  double deepest = 0;
  for (double speed = 3000; speed <= 9000; speed += 0.5) {
    double depth = HUGE_VAL;
    for (int lobe = 3; lobe < 14; ++lobe) {  // solves w T = 2 pi lobe + 3 pi + 2 arg G by bisection
      const auto receptance = [](double w) { return 1.0 / std::complex(2e7 - 2 * w * w, 0.04 * std::sqrt(4e7) * w); };
      const auto excess = [&](double w) {
        return w * 60 / speed - 2 * pi * lobe - 3 * pi - 2 * std::arg(receptance(w));
      };
      double low = std::sqrt(1e7) * (1 + 1e-12);
      double high = 3 * low;
      if (excess(low) > 0) continue;
      for (int step = 0; step < 45; ++step) (excess((low + high) / 2) < 0 ? low : high) = (low + high) / 2;
      depth = std::min(depth, -1 / (2e9 * receptance(high).real()));
    }
    deepest = std::max(deepest, depth);
  }
  const Value summary = solve(with_speeds("'3000 rpm'") +
                              analysis("optimise",
                                       "maximise = 'chatter.depth_limit_m'\nparameters.'analysis.chatter.speeds' = { "
                                       "from = '3000 rpm', to = '9000 rpm' }"));
  EXPECT_THAT(number(summary, "analyses.optimise.value"), Near(deepest, 5e-3));
  EXPECT_THAT(warnings_of(summary), Contains(HasSubstr("several local optima")));
}

TEST(Optimise, SaysThatNothingIsFeasibleAndWritesNoCase) {
  const Scratch scratch;
  const CaseResults results =
      run_file(scratch.write("case.toml", overhung(0.07, 4e8, 2e8) + analysis("optimise", least_sag + any_span) +
                                              requirement("load", "static.bearings.rear.force_n.0", "at_most = 100")));
  const AnalysisResults& study = results.analyses.back();
  EXPECT_EQ(number(study.summary, "feasible"), 0);
  EXPECT_THAT(number(study.summary, "parameters.0.value"), Near(0.6, 1e-3));
  EXPECT_THAT(study.files, IsEmpty());
  EXPECT_EQ(results.review.findings.at(0).severity, Severity::danger);
  EXPECT_THAT(results.review.findings.at(0).text, AllOf(HasSubstr("nothing is feasible"), HasSubstr("\"load\"")));
}

TEST(Optimise, KeepsABearingOutOfTheMotorAndOnTheShaft) {
  const std::string spindle = "rotor.theory = 'euler_bernoulli'\n" + steel + shaft(0.6, 0.07) +
                              "[[layer]]\nname = 'motor'\nat = 0.15\nlength = 0.3\ninner_diameter = "
                              "0.07\nouter_diameter = 0.1\nmaterial = 'steel'\nstiffness_share = 0\n" +
                              spring(0.1, 4e8) + spring(0.55, 2e8, "name = 'rear'") + "[[force]]\nat = 0\nx = 1000\n" +
                              probe("tip", 0) + analysis("static");
  const Value summary =
      solve(spindle + analysis("optimise", least_sag + "parameters.'bearing.rear.at' = { from = 0.2, to = 0.8 }"));
  EXPECT_THAT(number(summary, "analyses.optimise.parameters.0.value"), AllOf(testing::Ge(0.45), testing::Le(0.4505)));
  EXPECT_THAT(number(summary, "analyses.optimise.value"), Near(tip_deflection(0.35, 0.07, 4e8, 2e8), 1e-3));
  EXPECT_THAT(warnings_of(summary), Contains(AllOf(HasSubstr("no margin"), HasSubstr("within the layer \"motor\""))));
}

// The rotor is stable while the cross-coupled stiffness is below c w = 4e4 N/m.
TEST(Optimise, CountsAnUnstableDesignAsInfeasible) {
  const Value summary =
      solve("variables.q = '1e4 N/m'\n" + oscillator(2, 2e6, 0.01, "kxy = '= q'\nkyx = '= -q'") + lateral_modes(2) +
            analysis("optimise",
                     "maximise = 'modal.modes.0.frequency_hz'\nparameters.'variables.q' = { from = 0, to = 1e5 }"));
  EXPECT_THAT(number(summary, "analyses.optimise.parameters.0.value"), Near(4e4, 5e-3));
}

TEST(Optimise, WritesACaseThatKeepsItsCommentsAndGivesTheOptimumFromAnyFolder) {
  const Scratch scratch;
  scratch.write("nose.csv", "name,length (mm),outer_diameter (mm)\nnose,100,70\nspan,500,70\n");
  const auto file = scratch.write(
      "case.toml",
      "# Für µ\n" + steel + "[[shaft]]  # from the drawing\nfile = 'nose.csv'\nmaterial = 'steel'  # or not\n" +
          spring(0.1, 4e8, "name = 'front'  # stays") +
          "[[bearing]]\nname = 'rear'\nlike = 'front'\nat = { section = 'span', offset = '500 mm' } # µm\n" +
          "[[force]]\nat = 0\nx = 1000\n" + probe("tip", 0) + analysis("static") +
          analysis("optimise",
                   least_sag + "[analysis.parameters]\n'shaft.span.length, bearing.rear.at.offset' = { from = '80 mm', "
                               "to = '600 mm' }\nbearing.rear.kxx = { from = 1e8, to = 2e8 }"));
  const AnalysisResults study = run_file(file, {"force.1.x=2000"}).analyses.back();
  ASSERT_EQ(study.files.size(), 1);
  for (const char* comment : {"# Für µ\n", "# from the drawing\n", "# or not\n", "# stays\n", "} # µm\n"})
    EXPECT_THAT(study.files[0].text, HasSubstr(comment));
  EXPECT_THAT(number(solve_file(Scratch().write("optimised.toml", study.files[0].text), {}, "static"),
                     "analyses.static.probes.tip.displacement_m.0"),
              Near(number(study.summary, "value"), 1e-12));
  EXPECT_EQ(number(study.summary, "parameters.1.value"), 2e8);
  EXPECT_EQ(number(study.summary, "parameters.1.at_bound"), 1);
}

TEST(CaseWriter, ChangesAndAddsKeysInEveryWayThatTomlCanHoldThem) {
  const std::string text =
      "# head\r\nrotor.model = 'beam' # a\r\nprobe = [{ name = 'µ', at = 0 }, {}] # b\r\n[materials.steel] # "
      "c\r\nload.x = 1\r\nlist = [\r\n 1, # d\r\n 2]";
  const std::vector<std::pair<std::string, std::string>> changes{{"rotor.theory", "x"},
                                                                 {"probe.µ.at", "1 mm"},
                                                                 {"probe.2.at", "2"},
                                                                 {"probe.µ.seat", "3"},
                                                                 {"title", "a \"b\" \\"},
                                                                 {"materials.brass.density", "4"},
                                                                 {"materials.steel.load.y", "5"},
                                                                 {"materials.steel.list.2", "{ a = [6] }"},
                                                                 {"thermal.on", "true"}};
  Case changed = Case::parse(text);
  for (const auto& [key, value] : changes) changed = changed.with(key, value);
  const std::string written = rewrite_case(text, changed.root, changed.file);
  for (const char* comment : {"# head\r\n", "'beam' # a\r\n", "] # b\r\n", "] # c\r\n", "1, # d\r\n"})
    EXPECT_THAT(written, HasSubstr(comment));
  const std::function<void(const Node&, const Node&)> expect_same = [&](const Node& a, const Node& b) {
    EXPECT_EQ(std::tuple(a.kind, a.number, a.text, a.items.size()),
              std::tuple(b.kind, b.number, b.text, b.items.size()))
        << a.key << "\n"
        << written;
    for (size_t i = 0; i < a.items.size() && i < b.items.size(); ++i)
      expect_same(a.items[i], a.kind == Node::Kind::list ? b.items[i] : *b.find(a.items[i].key));
  };
  expect_same(changed.root, Case::parse(written).root);
  changed = changed.with("materials", "7");  // which cannot be edited in place
  expect_same(changed.root, Case::parse(rewrite_case(text, changed.root, changed.file)).root);
}

TEST(Studies, RefuseBadKeysWithTheirLineAndCause) {
  const auto refused = [](const std::string& keys) {
    return refusal(overhung(0.07, 4e8, 2e8) + analysis("optimise", keys));
  };
  const auto refused_parameter = [&](const std::string& line) {
    return refused(least_sag + "[analysis.parameters]\n" + line);
  };
  EXPECT_THAT(refused(any_span), HasSubstr("either maximise or minimise"));
  EXPECT_THAT(refused(any_span + "minimise = 'static.probes.top.displacement_m.0'"), HasSubstr("tip"));
  EXPECT_THAT(refused(any_span + "minimise = 'optimise.value'"), HasSubstr("cannot use the results of another"));
  EXPECT_THAT(refused_parameter("bearing.front.kxz = { from = 1, to = 2 }"),
              testing::ContainsRegex("case.toml:[0-9]+: unknown key bearing.front.kxz"));
  EXPECT_THAT(refused_parameter("bearing.frnt.kxx = { from = 1, to = 2 }"), HasSubstr("front"));
  EXPECT_THAT(refused_parameter("variables.spam = { from = 1, to = 2 }"), HasSubstr("span"));
  EXPECT_THAT(refused_parameter("variables.span = { from = '1 N', to = '2 N' }"), HasSubstr("wrong dimension"));
  EXPECT_THAT(refused_parameter("'bearing.front.kxx, force.1.x' = { from = '1 N', to = '2 N' }"),
              HasSubstr("wrong dimension"));
  EXPECT_THAT(refused_parameter("bearing.front.kxx = { from = 2, to = 1 }"), HasSubstr("above that of from"));
  EXPECT_THAT(refused_parameter("bearing.front.kxx = { from = 2 }"), HasSubstr("to is missing"));
  EXPECT_THAT(refused_parameter("bearing.front.kxx = [1, 2]"), HasSubstr("from, to"));
  EXPECT_THAT(refused_parameter("shaft.1.elements = { from = 2, to = 9 }"), HasSubstr("whole number"));
  EXPECT_THAT(refused_parameter("shaft.1.material = { from = 2, to = 9 }"), HasSubstr("expected text"));
  EXPECT_THAT(refused_parameter("'bearing.*.kxx' = { from = 2, to = 9 }\nbearing.rear.kxx = { from = 2, to = 9 }"),
              HasSubstr("varied twice"));
  EXPECT_THAT(refusal(overhung(0.07, 4e8, 2e8) + analysis("optimise", least_sag + any_span) +
                      analysis("sweep", "analysis = 'optimise'\nparameters.'force.1.x' = [1, 2]")),
              HasSubstr("cannot repeat a study"));
}

TEST(Studies, KeepTheStructureWhereOnlyBearingsOrLoadsChangeAndGetTheSameResults) {
  Engine engine;
  for (const char* model : {"beam", "axisymmetric", "solid"}) {
    const Case first = Case::parse(fmt::format("rotor = {{ model = '{}', mesh_size = 0.03 }}\n", model) + steel +
                                   shaft(0.3, 0.03) + spring(0.02, 1e7, "kzz = 1e8") + spring(0.28, 1e7) +
                                   "[[force]]\nat = 0.3\nz = -2e4\n" + lateral_modes(2, 500));
    const Case second = first.with("bearing.1.kxx", "3e7").with("force.1.z", "3e4");
    std::shared_ptr<System> kept;
    Study(first, engine, kept).run("modal");
    const std::weak_ptr<System> built = kept;
    const Value reused = Study(second, engine, kept).run("modal").summary;
    EXPECT_FALSE(built.expired()) << model;
    EXPECT_THAT(numbers(reused.at("modes"), "frequency_hz"),
                AllNear(numbers(Study(second, engine).run("modal").summary.at("modes"), "frequency_hz"), 1e-7))
        << model;
    for (const auto& [key, value] :
         {std::pair{"bearing.1.at", "0.03"}, {"materials.steel.density", "7000"}, {"force.1.at", "0.2"}}) {
      const std::weak_ptr<System> before = kept;
      const Study changed(second.with(key, value), engine, kept);
      EXPECT_TRUE(before.expired()) << model << " " << key;
    }
  }
}

TEST(Studies, AnInterruptionKeepsTheBestSoFar) {
  const std::string keys = "parameters.'variables.span' = ";
  const std::array studies{
      analysis("optimise", "name = 'study'\n" + least_sag + any_span),
      analysis("fit", "name = 'study'\ntargets.'static.probes.tip.displacement_m.0' = 1.2e-5\n" + any_span),
      analysis("tolerance",
               "name = 'study'\nresults = 'static.probes.tip.displacement_m.0'\n" + keys + "{ plus_minus = 0.1 }")};
  for (const std::string& study : studies) {
    int polls = 0;
    const CaseResults results = Engine().run(Case::parse(overhung(0.07, 4e8, 2e8) + study),
                                             {.only = {"study"}, .cancelled = [&] { return ++polls > 16; }});
    const AnalysisResults& own = results.analyses.at(0);
    EXPECT_TRUE(results.cancelled);
    ASSERT_EQ(own.failure, "");
    EXPECT_THAT(own.warnings.texts(), Contains(HasSubstr("interrupted")));
    EXPECT_EQ(own.files.size(), own.type == "tolerance" ? 0 : 1);
    EXPECT_THAT(number(own.summary, "parameters.0.value"), AllOf(testing::Gt(0.08), testing::Lt(0.6)));
  }
}

/// Presses Ctrl-C once the progress of the analysis "study" matches a pattern, and returns the summary.
Value interrupted_study(const std::string& study, const std::string& progress) {
  const Scratch scratch;
  scratch.write("long.toml", overhung(0.07, 4e8, 2e8) + study);
  const Finished run = run_script("progress='" + progress + R"sh('; set -m; touch log
      whorl run long.toml --only study -o out 2> log &
      until grep -q "$progress" log || ! kill -0 $!; do sleep 0.1; done; kill -INT $!; wait $!)sh",
                                  scratch / "");
  EXPECT_EQ(run.status, 130) << run.output;
  return read_summary(scratch / "out");
}

TEST(Studies, CtrlCWritesTheSamplesSoFar) {
  const Value summary =
      interrupted_study(analysis("tolerance",
                                 "name = 'study'\nsamples = 100000\nresults = 'static.probes.tip.displacement_m.0'\n"
                                 "parameters.'variables.span' = { plus_minus = 0.1 }"),
                        "sample [1-9][0-9]");
  EXPECT_EQ(find(summary, "analyses.study.status").text(), "ok");
  EXPECT_THAT(warnings_of(summary), Contains(HasSubstr("its results rest on")));
}

TEST(Sweep, AnInterruptionKeepsThePointsSoFar) {
  const Value summary =
      interrupted_study(analysis("sweep",
                                 "name = 'study'\nanalysis = 'static'\n"
                                 "parameters.'variables.span' = { from = '0.1 m', to = '0.5 m', count = 5000 }"),
                        R"(, [1-9][0-9]\+ of)");
  EXPECT_EQ(find(summary, "analyses.study.rows.0.status").text(), "ok");
  EXPECT_THAT(warnings_of(summary), Contains(HasSubstr("the run was interrupted")));
}

}  // namespace
}  // namespace whorl::test::optimise_test
