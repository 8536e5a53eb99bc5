add_library(cordon_ipopt SHARED callback_model.cpp interface.cpp ipopt_iterate.cpp)
add_library(cordon::ipopt ALIAS cordon_ipopt)
cordon_unite_by_folder(cordon_ipopt)
target_include_directories(cordon_ipopt INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include/cordon/ipopt>
                                                  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/cordon/ipopt>)
target_link_libraries(cordon_ipopt PRIVATE cordon_nlp)
cordon_export_only(cordon_ipopt cordon-ipopt.map)
# It finds libcordon beside itself. That path is an RPATH, since a RUNPATH would hide the RPATH of a program
# into which it is preloaded, and conda's Python would get the system's older C++ library.
target_link_options(cordon_ipopt PRIVATE LINKER:--disable-new-dtags)
set_target_properties(cordon_ipopt PROPERTIES
  OUTPUT_NAME cordon-ipopt
  EXPORT_NAME ipopt
  INSTALL_RPATH $ORIGIN
  BUILD_WITH_INSTALL_RPATH ON)
install(TARGETS cordon_ipopt EXPORT cordon_targets)
