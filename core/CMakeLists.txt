add_library(whorl_plugin_headers INTERFACE)
add_library(Whorl::plugin ALIAS whorl_plugin_headers)
target_include_directories(whorl_plugin_headers INTERFACE plugin/include)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(FILTER sources EXCLUDE REGEX "^(linalg/petsc|mesh/gmsh|output/vtu)/")
add_library(whorl_core STATIC ${sources})
# Each top folder compiles as one unit, so that Eigen is parsed, and linted, once for all its files.
set_target_properties(whorl_core PROPERTIES UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS sources)
  string(REGEX MATCH "^[a-z]+" group ${source})
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
endforeach()
target_include_directories(whorl_core PUBLIC .)
target_include_directories(whorl_core SYSTEM PRIVATE
  ${UDUNITS_INCLUDE_DIR} ${MUMPS_INCLUDE_DIR} ${CMINPACK_INCLUDE_DIR} ${BOOST_INCLUDE_DIR})
target_compile_definitions(whorl_core PUBLIC EIGEN_USE_BLAS)

# CMake ignores the properties of a file that does not exist, so a moved file would lose its flags without a word.
function(set_on_sources property value)
  foreach(source IN LISTS ARGN)
    if(NOT source IN_LIST sources)
      message(FATAL_ERROR "core/${source} does not exist")
    endif()
    set_source_files_properties(${source} PROPERTIES ${property} "${value}")
  endforeach()
endfunction()
set_on_sources(COMPILE_DEFINITIONS WHORL_VERSION="${PROJECT_VERSION}" support/installation.cpp)
set_on_sources(COMPILE_OPTIONS "-fopenmp-simd;-ffp-contract=fast;$<$<CONFIG:Release>:-O3>"
  elements/solid.cpp structure/bodies/solid_assembly.cpp structure/bodies/harmonic.cpp
  linalg/sparse_product.cpp linalg/dense_product.cpp)
if(WHORL_SANITIZE)
  set(readers ${sources})
  list(FILTER readers INCLUDE REGEX "^input/")
  set_on_sources(COMPILE_OPTIONS -fsanitize=fuzzer-no-link ${readers} support/text.cpp)
endif()
target_link_libraries(whorl_core
  PUBLIC Whorl::plugin Eigen3::Eigen fmt::fmt
  PRIVATE ${MUMPS_LIBRARY} ${MUMPS_SINGLE_LIBRARY} MPI::MPI_CXX
          ${LAPACKE_LIBRARY} LAPACK::LAPACK ${UDUNITS_LIBRARY} PkgConfig::NLOPT ${CMINPACK_LIBRARY}
          tomlplusplus::tomlplusplus nlohmann_json::nlohmann_json
          ${CMAKE_DL_LIBS} Threads::Threads $<$<BOOL:${ICONV_LIBRARY}>:${ICONV_LIBRARY}>)

# PETSc, Gmsh and VTK are slow to load, and so are linked into modules that a run loads when it needs them.
function(add_module name)
  add_library(${name} MODULE ${ARGN})
  target_include_directories(${name} PRIVATE .)
  set_target_properties(${name} PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/whorl)
  install(TARGETS ${name} DESTINATION lib/whorl)
endfunction()
add_module(petsc_solvers linalg/petsc/general_matrix.cpp linalg/petsc/lowest_pairs.cpp linalg/petsc/positive_solver.cpp
  linalg/petsc/solvers.cpp support/communicator.cpp support/mpi_start.cpp)
set_target_properties(petsc_solvers PROPERTIES CXX_VISIBILITY_PRESET hidden)
target_link_libraries(petsc_solvers PRIVATE PkgConfig::SLEPC PkgConfig::PETSC MPI::MPI_CXX Eigen3::Eigen)
link_busy_libraries_first(petsc_solvers)
add_module(gmsh_mesher mesh/gmsh/corners.cpp mesh/gmsh/fillets.cpp mesh/gmsh/mesher.cpp mesh/gmsh/msh2_groups.cpp
  mesh/gmsh/step_model.cpp)
target_include_directories(gmsh_mesher SYSTEM PRIVATE ${GMSH_INCLUDE_DIR})
target_link_libraries(gmsh_mesher PRIVATE ${GMSH_LIBRARY})
add_module(vtu_encoder output/vtu/encoder.cpp)
target_link_libraries(vtu_encoder PRIVATE VTK::CommonCore VTK::CommonDataModel VTK::IOXML)
