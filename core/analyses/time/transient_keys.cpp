#include <fmt/core.h>

#include "analyses/time/transient.h"
#include "input/case/case_schema.h"
#include "input/case/tables.h"
#include "input/formats/csv_reader.h"
#include "support/conversions.h"
#include "support/text.h"

namespace whorl {
namespace {

constexpr std::array load_kinds{"step", "impulse", "harmonic", "teeth", "history"};

Schema time_load_schema() {
  Schema s{"load",
           "A time-dependent load in a `transient` analysis, written as `[[analysis.load]]`. It acts in addition to "
           "the steady forces, gravity and unbalances."};
  s.text("name", "Name of the load, for use with `--set`.");
  s.choice("type", {load_kinds.begin(), load_kinds.end()},
           "Shape of the load in time: `step` is constant, `impulse` is one half sine, `harmonic` is a cosine, `teeth` "
           "is a half sine for each cutter tooth, and `history` is read from a file.")
      .required();
  s.text("probe", "Name of the probe at which the load acts.").required();
  for (int i = 0; i < 6; ++i) {
    s.number(load_names.at(i), i < 3 ? "N" : "N m",
             fmt::format("Peak {} {}.", i < 3 ? "force along" : "moment about", motion_names.at(i % 3)));
  }
  s.number("start", "s", "Time at which the load starts. The times in a file are measured from this time.")
      .defaults_to("0")
      .at_least(0);
  s.number("duration", "s",
           "Duration of the load. It is required for an impulse. When it is absent, the other types stay on.")
      .at_least(1e-9);
  limit_rate(s.number("frequency", "rad/s", "Frequency of a harmonic load. Give either this or `order`.")).above(0);
  s.number("order", "", "Number of cycles of a harmonic load per revolution.").above(0).at_most(1e4);
  s.number("phase", "rad",
           "Phase of a harmonic load at time 0. For `teeth`, the angle through which the first tooth has already cut "
           "at time 0.")
      .defaults_to("0");
  s.integer("teeth", "Number of cutter teeth, which are evenly spaced.").at_least(1).at_most(1000);
  s.number("engagement", "rad", "Angle of rotation over which each tooth cuts.").at_least(1e-3).at_most(2 * pi + 1e-9);
  s.text("file",
         "CSV file of a `history` load, with the column `time` and any of `x y z mx my mz`. Whorl interpolates "
         "linearly between the rows. The load is zero before the first row and after the last.");
  return s;
}

Schema initial_schema() {
  Schema s{"initial",
           "An initial condition of a `transient` analysis, written as `[[analysis.initial]]`. The rest of the rotor "
           "moves as if a load at the probe had pushed it into this state."};
  s.text("name", "Name of the initial condition, for use with `--set`.");
  s.text("probe", "Name of the probe whose initial motion is given.").required();
  s.other("displacement",
          "Initial displacement from the position that `start` sets, such as `{ x = \"2 um\" }`, with any of `x y z rx "
          "ry rz`.");
  s.other("velocity", R"(Initial velocity, such as `{ y = "5 mm/s" }`.)");
  return s;
}

SpeedSchedule read_speed_schedule(const Fields& fields) {
  if (fields.has("speeds") || fields.has("times")) {
    if (fields.has("speed")) fields.fail("speed", "give either speed, or speeds with times");
    const std::vector<double>& times = fields.numbers("times");
    if (times.size() != fields.numbers("speeds").size() || times.size() > 100)
      fields.fail("times", "give one time for each value in speeds, and at most 100 times");
    if (times.front() != 0 || std::ranges::adjacent_find(times, std::greater_equal()) != times.end())
      fields.fail("times", "expected times that start at 0 and increase");
    return {times, fields.numbers("speeds")};
  }
  if (!fields.has("speed")) return {{0.0}, {0.0}};
  Schema ramp{"speed", ""};
  for (const char* end : {"from", "to"}) limit_rate(ramp.number(end, "rad/s", "")).required();
  const Node& speed = fields.node("speed");
  if (speed.kind != Node::Kind::table)
    return {{0.0}, {read_number(ramp.parameters[0], speed, fields.path_of("speed"))}};
  const Fields ends(ramp, speed, fields.path_of("speed"));
  return {{0, fields.number("duration")}, {ends.number("from"), ends.number("to")}};
}

/// Reads a CSV load history, and adds one load for each column of forces or moments.
void read_load_history(const Fields& fields, const Model& model, TimeLoad load, std::vector<TimeLoad>& loads,
                       Warnings& warnings) {
  Schema schema{"history", ""};
  schema.numbers("time", "s", "");
  for (int i = 0; i < 6; ++i) schema.numbers(load_names.at(i), i < 3 ? "N" : "N m", "");
  const std::vector<CsvColumn> columns = read_csv_table(read_path(fields, "file", model), schema, warnings);
  const auto time = std::ranges::find(columns, "time", &CsvColumn::key);
  if (time == columns.end() || time->values.size() < 2)
    throw InputError(columns.front().heading, "expected a column \"time\" with at least two rows");
  if (const auto stall = std::ranges::adjacent_find(time->values, std::greater_equal()); stall != time->values.end())
    throw InputError(time->heading,
                     fmt::format("the times must rise, but {} s is followed by {} s", stall[0], stall[1]));
  if (columns.size() < 2)
    throw InputError(time->heading, "expected a column of x, y, z, mx, my or mz beside the times");
  for (const double at : time->values) load.times.push_back(load.start + at);
  load.start = load.times.front();
  load.end = std::min(load.end, load.times.back());
  for (const CsvColumn& column : columns) {
    if (column.key == "time") continue;
    load.load = {};
    load.load.at(std::ranges::find(load_names, column.key) - load_names.begin()) = 1;
    load.factors = column.values;
    loads.push_back(load);
  }
}

void read_time_load(const Fields& fields, const Model& model, std::vector<TimeLoad>& loads, Warnings& warnings) {
  using enum TimeLoad::Kind;
  const std::string& type = fields.text("type");
  TimeLoad load{.kind = static_cast<TimeLoad::Kind>(std::ranges::find(load_kinds, type) - load_kinds.begin()),
                .probe = read_part(fields, "probe", names_of(model.probes), "probe"),
                .start = fields.number("start"),
                .phase = fields.number("phase")};
  const auto allow = [&](const char* key, bool allowed) {
    if (!allowed && fields.given(key)) fields.fail(key, "a load of type " + type + " does not take it");
  };
  for (const char* key : {"frequency", "order"}) allow(key, load.kind == harmonic);
  for (const char* key : {"teeth", "engagement"}) allow(key, load.kind == teeth);
  for (const char* key : load_names) allow(key, load.kind != history);
  allow("phase", load.kind == harmonic || load.kind == teeth);
  allow("file", load.kind == history);
  if (load.kind == impulse || fields.has("duration")) load.end = load.start + fields.number("duration");
  if (load.kind == history) return read_load_history(fields, model, load, loads, warnings);

  for (int i = 0; i < 6; ++i) load.load.at(i) = fields.optional_number(load_names.at(i)).value_or(0);
  if (std::ranges::none_of(load_names, [&](const char* key) { return fields.has(key); }))
    fields.fail("", "give at least one of x, y, z, mx, my and mz");
  if (load.kind == harmonic && fields.has("frequency") == fields.has("order"))
    fields.fail("frequency", "give either frequency or order");
  load.frequency = fields.optional_number("frequency").value_or(0);
  load.order = load.kind == teeth ? fields.number("teeth") : fields.optional_number("order").value_or(0);
  if (load.kind == teeth) load.engagement = fields.number("engagement");
  loads.push_back(load);
}

void read_initial(const Fields& fields, const Model& model, std::vector<InitialMotion>& initial) {
  const size_t probe = read_part(fields, "probe", names_of(model.probes), "probe");
  const OptionalSix displacement = read_six(fields, "displacement", motion_names, {"m", "rad"});
  const OptionalSix velocity = read_six(fields, "velocity", motion_names, {"m/s", "rad/s"});
  for (int i = 0; i < 6; ++i) {
    if (displacement.at(i) || velocity.at(i))
      initial.push_back({probe, i, displacement.at(i).value_or(0), velocity.at(i).value_or(0)});
  }
}

}  // namespace

Schema transient_schema() {
  Schema s =
      analysis_schema("transient", "Time response with the nonlinear bearing forces, at a constant or changing speed.");
  s.number("duration", "s", "Duration of the run.").required().at_least(1e-9).at_most(1e6);
  s.other("speed", R"(Spin speed, or a linear ramp such as `{ from = "0 rpm", to = "9000 rpm" }`. The default is 0.)");
  limit_rate(
      s.numbers("speeds", "rad/s",
                "Spin speed at each of `times`, in place of `speed`. Whorl interpolates linearly between them."));
  s.numbers("times", "s", "Times at which `speeds` are given. They must start at 0 and increase.");
  s.flag("unbalance", true, "Whether the `[[unbalance]]` tables act in this run.");
  s.other("load", "Any number of `[[analysis.load]]` tables.");
  s.choice("start", {"equilibrium", "centred"},
           "Starting position. `equilibrium` is the static equilibrium. `centred` has no deflection, so the steady "
           "loads are applied suddenly.")
      .defaults_to("equilibrium");
  s.other("initial", "Any number of `[[analysis.initial]]` tables.");
  s.choice("scheme", {"newmark", "runge_kutta"},
           "Time integration scheme: `newmark` is implicit and of second order, and `runge_kutta` is explicit and of "
           "fourth order.")
      .defaults_to("newmark");
  s.number("spectral_radius", "",
           "Numerical damping of `newmark`: the fraction of its amplitude that a vibration keeps in each step, if it "
           "is much too fast for the time step. A value of 1 conserves energy.")
      .defaults_to("0.8")
      .at_least(0)
      .at_most(1);
  s.number("step_tolerance", "",
           "Tolerance on the error of each time step, relative to the motion in that step. It is roughly the relative "
           "error of a frequency.")
      .defaults_to("3e-4")
      .at_least(1e-8)
      .at_most(0.03);
  s.number("time_step", "s", "Fixed time step. It switches off the automatic step control.").above(0);
  s.number("sample_interval", "s",
           "Time between the rows of the history. The default is `time_step` if that is given, and otherwise an "
           "interval that resolves the loads and the four lowest modes.")
      .above(0);
  limit_rate(s.number("highest_frequency", "rad/s",
                      "Highest frequency at which the model must be accurate. The default is three times the highest "
                      "frequency of the spin and the loads, and also covers the first bending modes."))
      .above(0);
  s.integer("revolutions",
            "Number of revolutions at the end of the run from which orbits and error motions are computed. At most "
            "half of the run is used.")
      .defaults_to("20")
      .at_least(2)
      .at_most(2000);
  s.integer("frames", "Number of animation frames for ParaView. They show the last part of the run.")
      .defaults_to("48")
      .at_least(0)
      .at_most(2000);
  s.number("frame_interval", "s",
           "Time between animation frames. The default is 1/24 of a revolution, or the interval that spreads the "
           "frames over the whole run if that is shorter.")
      .above(0);
  add_solve_keys(s);
  s.parts = {time_load_schema(), initial_schema()};
  return s;
}

TransientSettings read_transient_settings(const Fields& fields, const Model& model) {
  if (model.probes.empty()) fields.fail("type", "the case has no [[probe]] at which to report the motion");
  // The nested type is named, since GCC 12 would otherwise destroy it twice if a later key is refused.
  TransientSettings settings{.drive = Drive{read_speed_schedule(fields)},
                             .duration = fields.number("duration"),
                             .centred = fields.text("start") == "centred",
                             .is_explicit = fields.text("scheme") == "runge_kutta",
                             .radius = fields.number("spectral_radius"),
                             .step_tolerance = fields.number("step_tolerance"),
                             .time_step = fields.optional_number("time_step"),
                             .sample_interval = fields.optional_number("sample_interval"),
                             .revolutions = fields.integer("revolutions"),
                             .frames = fields.integer("frames"),
                             .frame_interval = fields.optional_number("frame_interval"),
                             .solve = read_solve_settings(fields, model)};
  settings.drive.unbalanced = fields.flag("unbalance");
  for (const Fields& load : fields_of_tables(fields, time_load_schema()))
    read_time_load(load, model, settings.drive.loads, settings.warnings);
  for (const Fields& initial : fields_of_tables(fields, initial_schema()))
    read_initial(initial, model, settings.initial);
  for (const char* key : {"time_step", "sample_interval"}) {
    const double count = settings.duration / fields.optional_number(key).value_or(settings.duration);
    if (count < 1 - 1e-9 || count > 1e9)
      fields.fail(key, fmt::format("the duration is {:.3g} times this interval; expected a ratio of 1 to 1e9", count));
  }
  const double fastest = settings.drive.schedule.fastest();
  settings.excitation = std::abs(fastest);
  for (const TimeLoad& load : settings.drive.loads)
    settings.excitation = std::max(settings.excitation, load.bandwidth(fastest));
  settings.highest_frequency = fields.optional_number("highest_frequency").value_or(3 * settings.excitation);
  return settings;
}

}  // namespace whorl
