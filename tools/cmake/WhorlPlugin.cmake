# whorl_add_plugin(TYPE SOURCE...) builds the bearing type TYPE as TYPE.so, in WHORL_PLUGIN_FOLDER or else in the build
# folder. The target is named TYPE_plugin. Installed to Whorl's own prefix, it is found without --plugin-path.
function(whorl_add_plugin type)
  add_library(${type}_plugin MODULE ${ARGN})
  target_link_libraries(${type}_plugin PRIVATE Whorl::plugin)
  set_target_properties(${type}_plugin PROPERTIES
    PREFIX "" OUTPUT_NAME ${type} SUFFIX .so C_VISIBILITY_PRESET hidden CXX_VISIBILITY_PRESET hidden)
  get_property(languages GLOBAL PROPERTY ENABLED_LANGUAGES)
  if(CXX IN_LIST languages)
    target_compile_features(${type}_plugin PRIVATE cxx_std_20)
  endif()
  if(NOT CMAKE_BUILD_TYPE)
    target_compile_options(${type}_plugin PRIVATE -O2)
  endif()
  if(WHORL_PLUGIN_FOLDER)
    set_target_properties(${type}_plugin PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${WHORL_PLUGIN_FOLDER})
  endif()
  install(TARGETS ${type}_plugin DESTINATION lib/whorl/plugins)
endfunction()

# whorl_add_test(TYPE CASE [RESULT LOW HIGH]...) adds two tests: `whorl check-plugin` on the case, and a run of it in
# which each RESULT, a path below "analyses" in summary.json, must lie between LOW and HIGH.
function(whorl_add_test type case)
  cmake_path(ABSOLUTE_PATH case)
  cmake_path(GET case STEM stem)
  set(folder $<TARGET_FILE_DIR:${type}_plugin>)
  add_test(NAME ${stem}.check COMMAND Whorl::whorl check-plugin ${case} --plugin-path ${folder})
  add_test(NAME ${stem}.results COMMAND ${CMAKE_COMMAND} -DWHORL=$<TARGET_FILE:Whorl::whorl> -DCASE=${case}
    -DPLUGINS=${folder} -DRESULTS=${CMAKE_CURRENT_BINARY_DIR}/results/${stem} "-DBOUNDS=${ARGN}"
    -P ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/WhorlExpect.cmake)
endfunction()
