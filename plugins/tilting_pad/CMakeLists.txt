whorl_add_plugin(tilting_pad pad.cpp tilting_pad.cpp)
target_link_libraries(tilting_pad_plugin PRIVATE whorl_oil)
