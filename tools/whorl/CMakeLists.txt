add_executable(whorl main.cpp commands.cpp)
target_link_libraries(whorl PRIVATE whorl_core CLI11::CLI11)
install(TARGETS whorl DESTINATION bin)
