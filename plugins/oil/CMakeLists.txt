# What the oil bearings share: the oil, its temperature, and films on arcs.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(whorl_oil STATIC ${sources})
target_link_libraries(whorl_oil PUBLIC whorl_film)
set_target_properties(whorl_oil PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
