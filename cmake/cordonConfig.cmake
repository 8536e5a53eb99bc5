# Defines cordon::cordon, and cordon::fortran if the Fortran module was built.
include(${CMAKE_CURRENT_LIST_DIR}/cordonTargets.cmake)
