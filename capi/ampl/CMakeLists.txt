find_package(ASL QUIET MODULE)
if(NOT ASL_FOUND)
  message(STATUS "No AMPL Solver Library (Debian: libamplsolver-dev): cordon-ampl is left out")
  return()
endif()

# The reader is a library of its own, since a benchmark takes .nl files too. The ASL's headers define many
# short macros, so their one includer stays out of unity builds.
add_library(cordon_nl STATIC nl_model.cpp nl_text.cpp sparse_model.cpp)
set_target_properties(cordon_nl PROPERTIES UNITY_BUILD OFF)
target_include_directories(cordon_nl PUBLIC ${PROJECT_SOURCE_DIR}/capi)
target_link_libraries(cordon_nl PUBLIC cordon cordon_settings PRIVATE ASL::ASL ${CMAKE_DL_LIBS})

add_executable(cordon-ampl main.cpp command_line.cpp)
target_link_libraries(cordon-ampl PRIVATE cordon_nl)
file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(cordon-ampl PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
  INSTALL_RPATH $ORIGIN/${to_libraries})
install(TARGETS cordon-ampl)
