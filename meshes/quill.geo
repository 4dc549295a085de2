// A small grinding wheel on a quill, in mm, with physical groups for materials and seats. Makes quill.msh:
//   gmsh quill.geo -3 -o quill.msh
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 10, 20};
Cylinder(2) = {0, 0, 10, 0, 0, 40, 8};
Cylinder(3) = {0, 0, 50, 0, 0, 20, 8};
BooleanFragments{Volume{:}; Delete;}{}
Physical Volume("wheel") = {1};
Physical Volume("quill") = {2, 3};
Physical Surface("rim") = {7};
Physical Surface("end") = Surface In BoundingBox{-9, -9, 69, 9, 9, 71};
Mesh.MeshSizeMax = 9;
Mesh.MeshSizeFromCurvature = 8;
Mesh.ElementOrder = 2;
