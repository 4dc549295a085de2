// Tables as spreadsheets and analysers save them, and files given in the place of a case.
#include <fmt/core.h>

#include "input/formats/frf_reader.h"
#include "support/cases.h"
#include "support/program.h"

namespace whorl::test::spreadsheet_test {
namespace {

Value with_table(const std::string& table, const std::string& text, const Overrides& overrides = {}) {
  const Scratch scratch;
  scratch.write("table.csv", table);
  return solve_file(scratch.write("case.toml", text), overrides);
}

std::string refusal_of(const std::string& table, const std::string& text) {
  try {
    with_table(table, text);
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

const std::string bearing =
    "[[bearing]]\ntype = 'linear'\nfile = 'table.csv'\n" + analysis("bearing", "speed = '5000 rpm'");

TEST(BearingSheet, IsReadInEachOfItsUsualForms) {
  for (const char* table : {",,\n,Speed [rpm],Kxx [N/um],Cxx [N*s/m]\n,0,100,1000\n,10000,300,2000\n",
                            "Bearing 7014\nSpeed:,3000\n\nRPM;K_xx (N/µm);D_xx (Ns/m);Remarks\n0;100,0;1000;cold, "
                            "dry\n10000;300;2000\n\nOil;VG 2\nBy;1.5\n",
                            "#\tRotor speed\tSommerfeld\tStiffness Kxx\tcxx\n\t1/min\t-\tMN/m\tkN "
                            "s/m\n1\t0\t0.1\t100\t1\n2\t10000\tn/a\t300\t2\n",
                            "speed_rpm,kxx_n_per_um,cxx_n_s_per_m\n0,100,1000\n10000,300,2000,checked\n1) at 40 degC\n",
                            "n in rpm,\"kxx, N/um\",cxx / N*s/m\n0,100,1000\n10000,300,2000\nMaximum,300,2000\n",
                            "n,speed [rpm],kxx [N/um],cxx\n7,0,100,1000\n7,10000,300,2000\n"}) {
    const Value results = find(with_table(table, bearing), "analyses.bearing");
    EXPECT_THAT(number(results, "stiffness.0.0"), Near(2e8, 1e-12)) << table;
    EXPECT_THAT(number(results, "damping.0.0"), Near(1500, 1e-12)) << table;
  }
}

TEST(BearingSheet, WarnsOfWhatItSkipsOrDoubts) {
  const auto warnings = [](const std::string& table) { return warnings_of(with_table(table, bearing)); };
  EXPECT_THAT(warnings("speed [rpm],kxx [N/um],kyyy [N/um]\n0,1,2\n9000,1,2\n"),
              Contains(HasSubstr("did you mean \"kyy\"")));
  EXPECT_THAT(warnings("speed [rpm],kxx\n0,100\n9000,300\n"),
              Contains(HasSubstr("table.csv:1: kxx is read as 300 N/m")));
  EXPECT_THAT(warnings("speed [rpm],kxx [N/um]\n0,1\n9000,1\nmean,1\n"),
              Contains(HasSubstr("table.csv:4: this row starts with words")));
  EXPECT_THAT(warnings(",speed [rpm],kxx [N/um]\n,0,100\n,9000,300\nOil: VG 2\n"), IsEmpty());
}

TEST(BearingSheet, NeverDropsOrShiftsARowInSilence) {
  const std::string top = "speed [rpm],kxx [N/um],cxx\n0,100,1000\n";
  EXPECT_THAT(refusal_of(top + "hot values:\n9000,300,2000\n", bearing), HasSubstr("table.csv:3"));
  EXPECT_THAT(refusal_of(top + "9OOO,300,2000\n", bearing), HasSubstr("table.csv:3"));
  EXPECT_THAT(refusal_of(top + "9000,300,5,2000\n", bearing), HasSubstr("4 cells under 3 headings"));
  EXPECT_THAT(refusal_of(top + "9000,300\n", bearing), HasSubstr("2 cells under 3 headings"));
  EXPECT_THAT(refusal_of(top + "9000,NaN,2000\n", bearing), HasSubstr("table.csv:3"));
  EXPECT_THAT(refusal_of("speed [rpm],cxx,dxx\n0,1,2\n", bearing), HasSubstr("both mean cxx"));
  EXPECT_THAT(refusal_of("PK\x03\x04rest", bearing), HasSubstr("save each sheet as CSV"));
}

const std::string sections = steel + "[[shaft]]\nfile = 'table.csv'\nmaterial = 'steel'\n" + analysis("static");

TEST(ShaftSheet, GivesSectionsThatCanBeSetByName) {
  const std::string table =
      "Drawing 4711\n;Section;L;OD;Bore;Material;Finish\n;;mm;mm;mm;;\n;nose;40,5;80;30;titanium;ground\n;seat;100;2 "
      "in;;;\n;Total;140,5\n";
  const double nose = 4430 * pi * (0.04 * 0.04 - 0.015 * 0.015);
  const double seat = steel_density * pi * 0.0254 * 0.0254 * 0.1;
  const Value summary = with_table(table, sections);
  EXPECT_THAT(number(summary, "model.mass_kg"), Near(nose * 0.0405 + seat, 1e-10));
  EXPECT_THAT(warnings_of(summary), testing::ElementsAre(HasSubstr("not used: \"Finish\"")));
  EXPECT_THAT(number(with_table(table, sections, {"shaft.nose.length=60 mm"}), "model.mass_kg"),
              Near(nose * 0.06 + seat, 1e-10));
}

TEST(ShaftSheet, ItsErrorsNameItsOwnLines) {
  const std::string message =
      refusal_of("length [mm],outer diameter [mm],inner diameter [mm]\n10,20,30\n10,20,\n10,,5\n", sections);
  EXPECT_THAT(message, testing::AllOf(HasSubstr("table.csv:2"), HasSubstr("table.csv:4"),
                                      testing::Not(HasSubstr("table.csv:3"))));
  EXPECT_THAT(warnings_of(with_table("length,od\n60,8\n", sections)), Contains(HasSubstr("write \"8 mm\"")));
}

TEST(TapSheet, IsReadInEachOfItsUsualForms) {
  const auto rows = [](const char* form) {
    std::string text;
    for (int k = 1; k <= 4; ++k) text += fmt::format(fmt::runtime(form), 100 * k, 3 * k, -4 * k);
    return text;
  };
  const std::string plain = "Frequency [Hz],Real [um/N],Imag [um/N]";
  for (const auto& [table, columns] : std::vector<std::pair<std::string, std::vector<std::string>>>{
           {plain + "\n0,NaN,NaN\n" + rows("{},{},{}\n"), {}},
           {plain + "\n0,#DIV/0!,#DIV/0!\n" + rows("{},{},{}\n") + "\nOperator,Smith\nAverages,5\n", {}},
           {",Label," + plain + ",Remarks\n" + rows(",tap 1,{},{},{},ok\n"), {}},
           {"f (Hz);Re(H) (um/N);Im(H) (um/N)\n" + rows("{};{},0;{}\n"), {}},
           {"Freq\tFrequency response, real\tIm H(f)\nHz\tum/N\tum/N\n" + rows("{}\t{}\t{}\n"), {}},
           {"Range: 100 to 400 Hz in 4 lines\n" + rows("A {} {} {}\n") + "End\n",
            {"frequency [Hz]", "real [um/N]", "imaginary [um/N]"}}}) {
    const Scratch scratch;
    Warnings warnings;
    const Receptance function = read_receptances(scratch.write("tap.txt", table), {"", columns}, warnings).at(0);
    EXPECT_THAT(function.frequencies, AllNear({200 * pi, 400 * pi, 600 * pi, 800 * pi}, 1e-12)) << table;
    EXPECT_LT(std::abs(function.values.at(3) - std::complex(12e-6, -16e-6)), 1e-18) << table;
  }
  const Scratch scratch;
  Warnings warnings;
  EXPECT_THROW(
      read_receptances(scratch.write("tap.txt", plain + "\n" + rows("{},{},{}\n") + "500,NaN,1\n"), {}, warnings),
      InputError);
}

TEST(WrongFile, RunSaysWhatToDoWithIt) {
  const Scratch scratch;
  for (const auto& [name, text, advice] :
       std::vector<std::array<std::string, 3>>{{"rotor.toml", "ross_version = '3.0.0'\n", "whorl import"},
                                               {"old.toml", "[ShaftElement_0]\nL = 1\n", "whorl import"},
                                               {"rotor.json", "{\"ross_version\": \"3.0.0\"}", "whorl import"},
                                               {"shaft.stp", "ISO-10303-21;\nHEADER;\n", "whorl import"},
                                               {"book.xlsx", "PK\x03\x04", "save each sheet as CSV"},
                                               {"book.xls", "\xD0\xCF\x11\xE0", "save each sheet as CSV"},
                                               {"sheet.csv", "speed,kxx\n0,1\n", "file = "}}) {
    const Finished run = run_whorl({"run", scratch.write(name, text)});
    EXPECT_EQ(run.status, 2);
    EXPECT_THAT(run.output, HasSubstr(advice)) << name;
  }
}

TEST(ShaftSheet, TakesArithmeticInTheUnitOfItsColumn) {
  const std::string text = steel + "[[shaft]]\nfile = 'table.csv'\nmaterial = 'steel'\n" + lateral_modes(1);
  EXPECT_THAT(number(with_table("length [mm],outer_diameter [mm]\n=200+50,=2*20\n", text), "model.mass_kg"),
              Near(steel_density * 0.25 * pi * 4e-4, 1e-9));
}

}  // namespace
}  // namespace whorl::test::spreadsheet_test
