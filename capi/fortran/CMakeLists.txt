if(NOT CMAKE_Fortran_COMPILER)
  message(STATUS "No Fortran compiler: the Fortran module is left out")
  return()
endif()

# A compiled module suits one compiler only, so the sources are installed beside it.
file(GLOB sources CONFIGURE_DEPENDS *.f90)
set(modules ${CMAKE_CURRENT_BINARY_DIR}/modules)
set(installed_modules ${CMAKE_INSTALL_INCLUDEDIR}/cordon/fortran)
add_library(cordon_fortran STATIC ${sources})
add_library(cordon::fortran ALIAS cordon_fortran)
set_target_properties(cordon_fortran PROPERTIES Fortran_MODULE_DIRECTORY ${modules} EXPORT_NAME fortran)
target_include_directories(cordon_fortran PUBLIC $<BUILD_INTERFACE:${modules}> $<INSTALL_INTERFACE:${installed_modules}>)
target_link_libraries(cordon_fortran PUBLIC cordon PRIVATE $<BUILD_INTERFACE:cordon_settings>)
# Callbacks may start solves of their own, and threads may share a problem.
target_compile_options(cordon_fortran PRIVATE $<$<Fortran_COMPILER_ID:GNU>:-frecursive>)

install(TARGETS cordon_fortran EXPORT cordon_targets)
install(DIRECTORY ${modules}/ DESTINATION ${installed_modules} FILES_MATCHING PATTERN *.mod)
install(FILES ${sources} DESTINATION ${installed_modules})
