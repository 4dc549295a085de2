#include "output/vtk.h"

#include <fmt/core.h>

#include "output/files.h"
#include "output/vtu_encoder.h"
#include "support/modules.h"

namespace whorl {
namespace {

std::string piece_name(const std::string& frame, int rank) { return fmt::format("{}_{}.vtu", frame, rank); }

/// Writes the .pvtu file that lists the .vtu file of each rank. VTK's own writer for it would need VTK to run under
/// MPI.
void write_piece_list(const Scene::Frame& frame, const std::filesystem::path& folder, const std::string& name,
                      int ranks) {
  std::string text =
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"PUnstructuredGrid\" version=\"0.1\">\n<PUnstructuredGrid "
      "GhostLevel=\"0\">\n";
  constexpr const char* array = "<PDataArray type=\"{}\" Name=\"{}\" NumberOfComponents=\"{}\"/>\n";
  text += fmt::format("<PPointData {}=\"{}\">\n", frame.arrays.front().components == 3 ? "Vectors" : "Scalars",
                      file_name_for(frame.arrays.front().name));
  for (const PointArray& values : frame.arrays)
    text += fmt::format(array, "Float32", file_name_for(values.name), values.components);
  text +=
      "</PPointData>\n<PCellData>\n" + fmt::format(array, "Int32", "part", 1) + fmt::format(array, "Int32", "body", 1);
  text += "</PCellData>\n<PPoints>\n" + fmt::format(array, "Float32", "points", 3) + "</PPoints>\n";
  for (int rank = 0; rank < ranks; ++rank) text += fmt::format("<Piece Source=\"{}\"/>\n", piece_name(name, rank));
  write_file(folder / (name + ".pvtu"), {text, "</PUnstructuredGrid>\n</VTKFile>\n"});
}

}  // namespace

void write_scene(const Scene& scene, const std::filesystem::path& folder, const Communicator& comm) {
  const bool spread = scene.output_mesh->spread;
  if (comm.rank() != 0 && !spread) return;
  const std::string name = file_name_for(scene.name);
  std::string entries;  // VTK has no writer for ParaView's list of frames
  const auto write = [&](size_t i, const std::string& contents) {
    const std::string frame = fmt::format("{}_{}", name, i + 1);
    const std::string file = frame + (spread ? ".pvtu" : ".vtu");
    write_file(folder / (spread ? piece_name(frame, comm.rank()) : file), {contents});
    if (spread && comm.rank() == 0) write_piece_list(scene.frames[i], folder, frame, comm.size());
    entries += fmt::format("    <DataSet timestep=\"{}\" file=\"{}\"/>\n", scene.frames[i].time, file);
  };
  const auto encode = reinterpret_cast<EncodeVtu>(load_module("vtu_encoder", vtu_entry, "files for ParaView need VTK"));
  encode({&scene, [](const std::string& array) { return file_name_for(array); }, write});
  if (comm.rank() != 0) return;
  write_file(folder / (name + ".pvd"),
             {"<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n  <Collection>\n", entries,
              "  </Collection>\n</VTKFile>\n"});
  if (scene.whirls) write_file(folder / "whirl.py", {read_resource("whirl.py")});
}

}  // namespace whorl
