whorl_add_plugin(ball_bearing
  ball.cpp ball_bearing.cpp ball_set.cpp design.cpp findings.cpp friction.cpp heat_paths.cpp hertz.cpp ratings.cpp
  rings.cpp)
target_include_directories(ball_bearing_plugin PRIVATE ..)
