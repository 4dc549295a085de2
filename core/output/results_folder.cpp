#include "output/results_folder.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstring>
#include <fstream>
#include <map>
#include <set>

#include "output/csv.h"
#include "output/files.h"
#include "output/json.h"
#include "output/report.h"
#include "output/uff.h"
#include "output/vtk.h"
#include "support/errors.h"

namespace whorl {
namespace {

namespace fs = std::filesystem;

constexpr const char* own_folder = ".whorl";

/// Returns a file's size and modification time, which show whether the user has changed it since Whorl wrote it.
std::string stamp_of(const fs::path& file) {
  std::error_code ignored;
  return fmt::format("{}:{}", fs::file_size(file, ignored),
                     fs::last_write_time(file, ignored).time_since_epoch().count());
}

/// The files that the last run wrote, with their stamps.
std::map<fs::path, std::string> read_manifest(const fs::path& folder) {
  std::map<fs::path, std::string> files;
  std::ifstream manifest(folder / own_folder / "manifest");
  for (std::string stamp, name; std::getline(manifest, stamp, ' ') && std::getline(manifest, name);) {
    const fs::path file = fs::path(name).lexically_normal();
    if (file.is_relative() && !file.empty() && *file.begin() != ".." && fs::is_regular_file(folder / file))
      files[file] = stamp;
  }
  return files;
}

fs::path next_earlier_folder(const fs::path& folder) {
  int number = 1;
  while (fs::exists(folder / "earlier" / std::to_string(number))) ++number;
  return folder / "earlier" / std::to_string(number);
}

void move_file(const fs::path& from, const fs::path& to) {
  fs::create_directories(to.parent_path());
  fs::rename(from, to);
}

}  // namespace

ResultsFolder::ResultsFolder(fs::path folder, const Communicator& comm)
    : folder_(std::move(folder)), staging_(folder_ / own_folder / "staging"), comm_(comm) {
  comm_.throw_on_all([&] {
    if (comm_.rank() == 0) claim();
  });
}

ResultsFolder::~ResultsFolder() {
  if (lock_ < 0) return;
  std::error_code ignored;
  fs::remove_all(staging_, ignored);
  close(lock_);
}

void ResultsFolder::claim() {
  const Location where{folder_.string()};
  std::error_code error;
  fs::create_directories(folder_ / own_folder, error);
  if (error) throw InputError(where, "cannot write results here: " + error.message());
  const int lock = open((folder_ / own_folder / "lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (lock < 0) throw InputError(where, std::string("cannot write results here: ") + std::strerror(errno));
  // Some cluster file systems have no locks; that is no reason to refuse a run.
  if (flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    close(lock);
    throw InputError(where, "another run is writing results here; wait for it, or choose another folder with -o");
  }
  lock_ = lock;
  fs::remove_all(staging_);
  fs::create_directories(staging_);
}

std::optional<fs::path> ResultsFolder::write(const CaseResults& results, bool keep_earlier, bool with_report) {
  comm_.throw_on_all([&] { stage(results, with_report); });
  std::optional<fs::path> earlier;
  comm_.throw_on_all([&] {
    if (comm_.rank() == 0) earlier = move_in(keep_earlier);
  });
  return earlier;
}

void ResultsFolder::stage(const CaseResults& results, bool with_report) const {
  for (const AnalysisResults& analysis : results.analyses) {
    const fs::path folder = staging_ / analysis.name;
    fs::create_directories(folder);
    for (const Scene& scene : analysis.scenes) write_scene(scene, folder, comm_);
    if (comm_.rank() == 0 && !analysis.receptances.empty())
      write_file(folder / "receptances.uff", {to_uff(analysis.receptances)});
    for (const TextFile& file : analysis.files) {
      if (comm_.rank() == 0) write_file(folder / file.name, {file.text});
    }
    for (const Table& table : analysis.tables) {
      if (comm_.rank() == 0 && !table.empty()) write_csv(table, folder / (file_name_for(table.name) + ".csv"));
    }
  }
  if (comm_.rank() != 0) return;
  write_file(staging_ / "summary.json", {to_json(summary_of(results), 1), "\n"});
  if (with_report) write_report(results, staging_ / "report.html");
}

std::optional<fs::path> ResultsFolder::move_in(bool keep_earlier) const {
  const fs::path summary = "summary.json";
  std::set<fs::path> fresh;
  std::string manifest;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(staging_)) {
    if (!entry.is_regular_file()) continue;
    const fs::path& file = *fresh.insert(entry.path().lexically_relative(staging_)).first;
    manifest += fmt::format("{} {}\n", stamp_of(entry), file.string());
  }
  write_file(staging_ / ".manifest", {manifest});

  std::map<fs::path, std::string> present = read_manifest(folder_);
  for (const fs::path& file : fresh) {
    if (fs::exists(fs::symlink_status(folder_ / file))) present.try_emplace(file, "");
  }
  const fs::path earlier = next_earlier_folder(folder_);
  // The summary is removed first and moved in last, so that it is never beside the files of another run.
  std::vector<std::pair<fs::path, std::string>> leaving(present.begin(), present.end());
  std::ranges::partition(leaving, [&](const auto& entry) { return entry.first == summary; });
  for (const auto& [file, stamp] : leaving) {
    if (!keep_earlier && fresh.contains(file) && stamp == stamp_of(folder_ / file))
      fs::remove(folder_ / file);
    else
      move_file(folder_ / file, earlier / file);
    if (file.has_parent_path()) rmdir((folder_ / file.parent_path()).c_str());  // succeeds only if it is empty
  }
  fs::rename(staging_ / ".manifest", folder_ / own_folder / "manifest");
  fresh.erase(summary);
  for (const fs::path& file : fresh) move_file(staging_ / file, folder_ / file);
  move_file(staging_ / summary, folder_ / summary);
  return fs::exists(earlier) ? std::optional(earlier) : std::nullopt;
}

}  // namespace whorl
