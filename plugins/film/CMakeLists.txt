# The Reynolds solver that the air and oil bearings share.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(whorl_film STATIC ${sources})
target_include_directories(whorl_film PUBLIC ..)
target_link_libraries(whorl_film PUBLIC Whorl::plugin PRIVATE ${LAPACKE_LIBRARY} LAPACK::LAPACK)
target_compile_options(whorl_film PRIVATE $<$<CONFIG:Release>:-O3> -fno-math-errno -fopenmp-simd -ffp-contract=fast)  # its loops are its own, not BLAS
set_target_properties(whorl_film PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
