find_package(GTest REQUIRED)
include(GoogleTest)

# Bearings that only the tests use. They stay out of Whorl's own plugin folder.
function(add_test_plugin type source headers)
  add_library(${type}_test_plugin MODULE ${source})
  target_include_directories(${type}_test_plugin PRIVATE ${headers})
  set_target_properties(${type}_test_plugin PROPERTIES
    PREFIX "" OUTPUT_NAME ${type} LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test_plugins)
endfunction()
file(GLOB plugin_sources CONFIGURE_DEPENDS support/plugins/*.c support/plugins/*.cpp)
foreach(source IN LISTS plugin_sources)
  cmake_path(GET source STEM type)
  add_test_plugin(${type} ${source} ${PROJECT_SOURCE_DIR}/core/plugin/include)
endforeach()
# support/plugins/frozen holds the earliest header of ABI 1, and must never change.
add_test_plugin(first_abi support/plugins/plain_c.c support/plugins/frozen)
target_compile_definitions(first_abi_test_plugin PRIVATE TYPE="first_abi")
# release/ holds the cases, keys and plugin headers of commit 9be54b8, and must never change either.
add_test_plugin(released_c support/plugins/plain_c.c release/include)
target_compile_definitions(released_c_test_plugin PRIVATE TYPE="released_c")
add_test_plugin(released_cpp support/plugins/maxwell.cpp release/include)
target_compile_definitions(released_cpp_test_plugin PRIVATE TYPE="released_cpp")

file(GLOB sources CONFIGURE_DEPENDS core/*.cpp plugins/*.cpp program/*.cpp oracles/*.cpp support/*.cpp)
add_executable(whorl_tests ${sources})
set_target_properties(whorl_tests PROPERTIES UNITY_BUILD_BATCH_SIZE 10)  # so each file has a namespace of its own
target_include_directories(whorl_tests PRIVATE .)
target_compile_options(whorl_tests PRIVATE -O0)  # the tests' own code is light, and builds twice as fast so
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13)
  target_compile_options(whorl_tests PRIVATE -Wno-dangling-reference)  # it takes the path given to `find` for its result
endif()
set_source_files_properties(oracles/arc_film.cpp oracles/cut_in_time.cpp PROPERTIES COMPILE_OPTIONS -O2)  # but these take millions of steps
target_link_libraries(whorl_tests PRIVATE whorl_core whorl_film GTest::gmock nlohmann_json::nlohmann_json)
set_source_files_properties(support/cases.cpp support/program.cpp PROPERTIES COMPILE_DEFINITIONS
  "WHORL_SOURCE_FOLDER=\"${PROJECT_SOURCE_DIR}\";WHORL_MPIEXEC=\"${MPIEXEC_EXECUTABLE}\"")
gtest_discover_tests(whorl_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 600)

# It is always compiled, so that it keeps up with the readers.
add_library(fuzzed_readers OBJECT fuzz/readers.cpp)
target_link_libraries(fuzzed_readers PUBLIC whorl_core)
if(WHORL_SANITIZE)
  add_executable(whorl_fuzz)
  target_link_libraries(whorl_fuzz PRIVATE fuzzed_readers)
  target_link_options(whorl_fuzz PRIVATE -fsanitize=fuzzer)
endif()
