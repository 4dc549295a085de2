# whorl_add_plugin(TYPE SOURCE...) builds the bearing type TYPE as TYPE.so, beside Whorl's other plugins.
# The target is named TYPE_plugin.
function(whorl_add_plugin type)
  add_library(${type}_plugin MODULE ${ARGN})
  target_link_libraries(${type}_plugin PRIVATE Whorl::plugin)
  set_target_properties(${type}_plugin PROPERTIES
    PREFIX "" OUTPUT_NAME ${type} SUFFIX .so
    C_VISIBILITY_PRESET hidden CXX_VISIBILITY_PRESET hidden
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/whorl/plugins)
  add_dependencies(program ${type}_plugin)
  install(TARGETS ${type}_plugin DESTINATION lib/whorl/plugins)
endfunction()
