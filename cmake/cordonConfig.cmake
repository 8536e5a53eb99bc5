# Defines cordon::cordon and cordon::cpp, and cordon::fortran if the Fortran module was built.
include(${CMAKE_CURRENT_LIST_DIR}/cordonTargets.cmake)
