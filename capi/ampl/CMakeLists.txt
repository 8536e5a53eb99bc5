find_package(ASL QUIET MODULE)
if(NOT ASL_FOUND)
  message(STATUS "No AMPL Solver Library (Debian: libamplsolver-dev): cordon-ampl is left out")
  return()
endif()

# The reader is a library of its own, since a benchmark takes .nl files too. The ASL's headers define many
# short macros, so their one includer stays out of unity builds.
add_library(cordon_nl STATIC nl_file.cpp nl_header.cpp nl_model.cpp nl_scanner.cpp nl_segments.cpp)
set_source_files_properties(nl_model.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(cordon_nl PUBLIC cordon_nlp PRIVATE ASL::ASL ${CMAKE_DL_LIBS})

find_package(Threads REQUIRED)
add_executable(cordon-ampl main.cpp command_line.cpp deep_stack.cpp)
target_link_libraries(cordon-ampl PRIVATE cordon_nl Threads::Threads)
file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(cordon-ampl PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
  INSTALL_RPATH $ORIGIN/${to_libraries})
install(TARGETS cordon-ampl)
