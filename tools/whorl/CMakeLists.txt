add_executable(whorl main.cpp commands.cpp plugin_commands.cpp terminal.cpp)
target_link_libraries(whorl PRIVATE whorl_core CLI11::CLI11)
install(TARGETS whorl DESTINATION bin)
