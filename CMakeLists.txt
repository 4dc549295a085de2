cmake_minimum_required(VERSION 3.20)
project(Whorl VERSION 0.1.0 LANGUAGES C CXX)  # VTK's CMake files need C

option(WHORL_TESTS "Build the tests" ON)
option(CMAKE_UNITY_BUILD "Compile each folder as one unit: quicker at first, slower after an edit" ON)
option(WHORL_WARNINGS_AS_ERRORS "Stop at a compiler warning" OFF)
option(WHORL_SANITIZE "Build with sanitizers and the fuzzer; needs Clang" OFF)

set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")  # BLAS does the heavy loops
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow $<$<BOOL:${WHORL_WARNINGS_AS_ERRORS}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION MATCHES "^12")
  add_compile_options(-Wno-restrict)  # GCC 12 raises it falsely inside std::string
endif()
add_compile_options(-fPIC)  # so the program holds no copy of std::cout, which a deeply bound module would miss
add_link_options(LINKER:--as-needed)
if(WHORL_SANITIZE)
  string(REPLACE "-O2 -DNDEBUG" "-O1" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -gline-tables-only
                      -fsanitize-ignorelist=${PROJECT_SOURCE_DIR}/tests/fuzz/ignored.txt)
  add_compile_definitions(WHORL_SANITIZED _GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

include(tools/cmake/Dependencies.cmake)
include(tools/cmake/LinkOrder.cmake)
include(tools/cmake/WhorlPlugin.cmake)

add_subdirectory(core)
add_subdirectory(tools/whorl)
add_custom_target(program)  # whorl and its plugins, without the tests
add_dependencies(program whorl petsc_solvers gmsh_mesher vtu_encoder)

set(WHORL_PLUGIN_FOLDER ${PROJECT_BINARY_DIR}/lib/whorl/plugins)
file(GLOB plugin_lists CONFIGURE_DEPENDS plugins/*/CMakeLists.txt)
foreach(plugin_list IN LISTS plugin_lists)
  cmake_path(GET plugin_list PARENT_PATH plugin_folder)
  add_subdirectory(${plugin_folder})
  get_directory_property(targets DIRECTORY ${plugin_folder} BUILDSYSTEM_TARGETS)
  add_dependencies(program ${targets})
endforeach()

include(tools/cmake/Packaging.cmake)

if(WHORL_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
