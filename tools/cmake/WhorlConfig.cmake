# find_package(Whorl) gives the plugin headers as Whorl::plugin, the program as Whorl::whorl, and the functions of
# WhorlPlugin.cmake. It needs none of the libraries that Whorl itself builds on.
get_filename_component(Whorl_PREFIX "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
if(NOT TARGET Whorl::plugin)
  add_library(Whorl::plugin INTERFACE IMPORTED)
  set_target_properties(Whorl::plugin PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${Whorl_PREFIX}/include")
  add_executable(Whorl::whorl IMPORTED)
  set_target_properties(Whorl::whorl PROPERTIES IMPORTED_LOCATION "${Whorl_PREFIX}/bin/whorl")
endif()
include("${CMAKE_CURRENT_LIST_DIR}/WhorlPlugin.cmake")
