# Defines cordon::cordon, cordon::cpp and cordon::ipopt, and cordon::fortran if the Fortran module was built.
# Where /lib is a link to /usr/lib, only the real path leads on to the headers.
get_filename_component(cordon_package_dir "${CMAKE_CURRENT_LIST_DIR}" REALPATH)
include("${cordon_package_dir}/cordonTargets.cmake")
unset(cordon_package_dir)
