// A rotary table with a recessed top on a hollow spindle, in mm. Makes table.step:
//   gmsh table.geo -0 -o table.step
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 24, 140};
Cone(2) = {0, 0, 24, 0, 0, 26, 70, 40};
Cylinder(3) = {0, 0, 50, 0, 0, 190, 40};
Cylinder(4) = {0, 0, 0, 0, 0, 240, 20};
Cylinder(5) = {0, 0, 0, 0, 0, 8, 100};
BooleanUnion(6) = {Volume{1}; Delete;}{Volume{2, 3}; Delete;};
BooleanDifference(7) = {Volume{6}; Delete;}{Volume{4, 5}; Delete;};
