# Whorl's compiler and libraries from conda-forge, for a Linux without apt or a user without root:
#   micromamba create -p .conda -f tools/environment.yml
# tools/run and tools/test do this themselves where there is no apt.
name: whorl
channels:
  - conda-forge
  - nodefaults
dependencies:
  - c-compiler
  - cxx-compiler
  - cmake
  - ninja
  - pkg-config
  - openmpi
  - petsc=*=real*
  - slepc=*=real*
  - mumps-mpi
  - libblas=*=*openblas
  - liblapacke
  - openblas
  - eigen
  - nlopt
  - cminpack
  - libboost-headers
  - vtk-base
  - gmsh
  - udunits2
  - fmt
  - tomlplusplus
  - nlohmann_json
  - cli11
  - plotly
  - gtest
  - gmock
  - python
  - git
  - pip
  - wheel
  - setuptools
  - numpy
  - pandas
  - tomli-w
