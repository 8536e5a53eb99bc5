# The package is pure Python, so one folder serves every interpreter. Debian's searches this one under /usr.
set(CORDON_INSTALL_PYTHONDIR lib/python3/dist-packages CACHE STRING "Where the Python package is installed")
file(GLOB modules CONFIGURE_DEPENDS cordon/*.py cordon/py.typed)

# Each copy of the package finds its library by the relative path in library_folder.txt, so it can be moved.
set(built ${PROJECT_BINARY_DIR}/python/cordon)
file(REMOVE_RECURSE ${built})
file(CONFIGURE OUTPUT ${built}/library_folder.txt CONTENT "../..\n")
foreach(module IN LISTS modules)
  cmake_path(GET module FILENAME name)
  file(CREATE_LINK ${module} ${built}/${name} SYMBOLIC COPY_ON_ERROR)
endforeach()

set(installed ${CORDON_INSTALL_PYTHONDIR}/cordon)
cmake_path(ABSOLUTE_PATH installed BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE fully_installed)
file(RELATIVE_PATH to_libraries ${fully_installed} ${CMAKE_INSTALL_FULL_LIBDIR})
file(CONFIGURE OUTPUT library_folder.txt CONTENT "${to_libraries}\n")
install(FILES ${modules} ${CMAKE_CURRENT_BINARY_DIR}/library_folder.txt DESTINATION ${installed})
