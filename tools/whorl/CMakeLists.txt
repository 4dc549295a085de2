add_executable(whorl main.cpp commands.cpp plugin_commands.cpp terminal.cpp)
target_link_libraries(whorl PRIVATE whorl_core CLI11::CLI11)
link_busy_libraries_first(whorl)
install(TARGETS whorl DESTINATION bin)
