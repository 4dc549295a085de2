whorl_add_plugin(linear linear.cpp)
