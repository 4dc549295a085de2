#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkFloatArray.h>
#include <vtkIntArray.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkTypeInt32Array.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>
#include <vtkXMLUnstructuredGridWriter.h>

#include "output/vtu_encoder.h"

namespace whorl {
namespace {

template <class Array, class Values>
vtkSmartPointer<Array> array_of(const std::string& name, const Values& values, int components = 1) {
  auto array = vtkSmartPointer<Array>::New();
  array->SetName(name.c_str());
  array->SetNumberOfComponents(components);
  array->SetNumberOfValues(std::ssize(values));
  std::copy(values.begin(), values.end(), array->GetPointer(0));
  return array;
}

vtkSmartPointer<vtkUnstructuredGrid> grid_of(const OutputMesh& output_mesh) {
  vtkNew<vtkPoints> points;
  points->SetData(array_of<vtkFloatArray>("points", output_mesh.points, 3));
  vtkNew<vtkCellArray> cells;
  cells->SetData(array_of<vtkTypeInt32Array>("offsets", output_mesh.offsets),
                 array_of<vtkTypeInt32Array>("connectivity", output_mesh.connectivity));
  auto grid = vtkSmartPointer<vtkUnstructuredGrid>::New();
  grid->SetPoints(points);
  grid->SetCells(array_of<vtkUnsignedCharArray>("types", output_mesh.cell_types), cells);
  grid->GetCellData()->AddArray(array_of<vtkIntArray>("part", output_mesh.cell_parts));
  grid->GetCellData()->AddArray(array_of<vtkIntArray>("body", output_mesh.cell_bodies));
  return grid;
}

std::string encode(vtkUnstructuredGrid* grid, const Scene::Frame& frame, const VtuRequest& request) {
  grid->GetPointData()->Initialize();
  for (const PointArray& array : frame.arrays)
    grid->GetPointData()->AddArray(
        array_of<vtkFloatArray>(request.array_name(array.name), array.values, array.components));
  if (frame.arrays.front().components == 3) grid->GetPointData()->SetActiveVectors(frame.arrays.front().name.c_str());
  vtkNew<vtkXMLUnstructuredGridWriter> writer;
  writer->SetInputData(grid);
  writer->SetCompressorTypeToZLib();  // LZ4 is quicker, but meshio cannot read it
  writer->SetCompressionLevel(1);
  writer->SetHeaderTypeToUInt64();
  writer->WriteToOutputStringOn();  // so that a full disk is reported as for any other file
  writer->Write();
  return writer->GetOutputString();
}

}  // namespace

extern "C" void whorl_encode_vtu(const VtuRequest& request) {
  const vtkSmartPointer<vtkUnstructuredGrid> grid = grid_of(*request.scene->output_mesh);
  for (size_t i = 0; i < request.scene->frames.size(); ++i)
    request.write(i, encode(grid, request.scene->frames[i], request));
}

}  // namespace whorl
