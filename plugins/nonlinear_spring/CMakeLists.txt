whorl_add_plugin(nonlinear_spring curve.cpp nonlinear_spring.cpp)
target_include_directories(nonlinear_spring_plugin PRIVATE ..)
