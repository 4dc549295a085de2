// The commands for those who write bearings.
#include "commands.h"
#include "input/case/case_reader.h"
#include "input/fields.h"
#include "output/files.h"
#include "output/reference.h"
#include "plugin/inspection.h"
#include "support/conversions.h"
#include "support/installation.h"
#include "support/text.h"
#include "terminal.h"

namespace whorl {
namespace {

void write_plugin_project(const std::filesystem::path& folder, const std::string& type) {
  std::error_code error;
  if (std::filesystem::exists(folder, error) && !std::filesystem::is_empty(folder, error))
    throw InputError({folder}, "it exists already, and is left as it is; choose another name");
  for (const std::string name : {"CMakeLists.txt", "my_bearing.cpp", "case.toml"}) {
    const std::string text = replace_all(read_resource("plugin-template/" + name), "my_bearing", type);
    write_new_file(folder / replace_all(name, "my_bearing", type),
                   replace_all(text, "@PREFIX@", installation_folder().string()));
  }
}

double read_option(const std::string& option, const std::string& text, Parameter parameter, const char* unit) {
  parameter.unit = unit;
  return read_number(parameter, {Node::Kind::text, "", {option}, 0, text, {}}, "it");
}

}  // namespace

int list_plugins(const Options& options) {
  const Terminal terminal(options);
  PluginLoader loader(options.plugin_folders);
  if (!options.plugin_type.empty()) {
    terminal.say(trim(schema_as_text(loader.load(options.plugin_type, {"plugins"}).schema)));
    return 0;
  }
  for (const std::string& name : loader.names()) {
    try {
      terminal.say(fmt::format("{:<20} {}", name, loader.load(name, {name}).schema.help));
    } catch (const InputError& error) {
      terminal.complain("warning", error.what());
    }
  }
  return 0;
}

int new_plugin(const Options& options) {
  std::filesystem::path folder = options.plugin_type;
  if (!folder.has_filename()) folder = folder.parent_path();
  const std::string type = folder.filename();
  if (type.size() > 60 || type.empty() || std::isalpha(static_cast<unsigned char>(type.front())) == 0 ||
      lower_case(type).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-") != std::string::npos)
    throw InputError({options.plugin_type},
                     "a bearing type starts with a letter, and has up to 60 letters, digits, _ and -");
  if (std::filesystem::exists(own_plugin_folder() / (type + ".so")))
    throw InputError({options.plugin_type}, "Whorl has a bearing type of that name; choose another");
  Communicator::world().throw_on_all([&] {
    if (Communicator::world().rank() == 0) write_plugin_project(folder, type);
  });
  Terminal(options).say(
      fmt::format("Wrote the bearing type {}. To build, test and run it:\n"
                  "  cd '{}'\n  cmake -B build && cmake --build build && ctest --test-dir build\n"
                  "  whorl run case.toml --plugin-path build",
                  type, folder.string()));
  return 0;
}

int check_plugins(const Options& options) {
  const Terminal terminal(options);
  PluginLoader loader(options.plugin_folders);
  const Model model = read_case(read_given_case(options).root, options.case_file);
  if (model.bearings.empty()) throw InputError({options.case_file}, "the case has no [[bearing]] to check");
  std::optional<double> offset;
  if (!options.displacement.empty())
    offset = read_option("--displacement", options.displacement, Parameter().above(0), "m");

  int failures = 0;
  const auto show = [&](const Finding& finding, const std::string& prefix) {
    const std::string text = prefix + finding.subject + (finding.detail.empty() ? "" : ": " + finding.detail);
    failures += finding.passed ? 0 : 1;
    if (finding.passed)
      terminal.say("  ok      " + text);
    else
      terminal.complain("FAILED", text);
  };
  for (const BearingPart& part : model.bearings) {
    const BearingType& type = loader.load(part.type, part.type_where);
    terminal.say(fmt::format("{}: {}", part.name, type.file.string()));
    show(inspect_declarations(type.schema), "");
    const Bearing bearing(part, type, model);
    for (const std::string& text : options.speeds) {
      const double speed = read_option("--speed", text, {}, "rad/s");
      for (const Finding& finding : inspect_answers(bearing, Bearing(part, type, model), speed, offset))
        show(finding, fmt::format("{} at {:g} rpm, ", part.name, to_rpm(speed)));
    }
  }
  terminal.say(failures == 0 ? "All checks pass." : fmt::format("Checks that failed: {}", failures));
  return failures == 0 ? 0 : 1;
}

}  // namespace whorl
