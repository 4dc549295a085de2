whorl_add_plugin(magnetic magnetic.cpp)
target_include_directories(magnetic_plugin PRIVATE ..)
