cmake_minimum_required(VERSION 3.20)
project(my_bearing CXX)
find_package(Whorl REQUIRED HINTS "@PREFIX@")

whorl_add_plugin(my_bearing my_bearing.cpp)

# Checks the tangents, runs the case, and expects each result between two bounds. At its reach of 10 um, each bearing
# carries twice its stiffness times that: 1000 N, or half of the load.
enable_testing()
whorl_add_test(my_bearing case.toml
  static.bearings.front.displacement_m.0  9.999e-6 10.001e-6)
