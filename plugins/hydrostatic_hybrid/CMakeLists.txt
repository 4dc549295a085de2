whorl_add_plugin(hydrostatic_hybrid fed_oil.cpp hydrostatic_hybrid.cpp recess_lag.cpp recesses.cpp)
target_link_libraries(hydrostatic_hybrid_plugin PRIVATE whorl_oil ${LAPACKE_LIBRARY})
