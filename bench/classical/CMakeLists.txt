# The problems, and the client that poses them, are those of the conformance test.
find_package(GTest)
if(NOT GTest_FOUND)
  message(STATUS "GoogleTest is missing, so bench_classical is not built")
  return()
endif()
add_executable(bench_classical methods.cpp)
target_include_directories(bench_classical PRIVATE ${PROJECT_SOURCE_DIR}/tests ${PROJECT_SOURCE_DIR}/bench)
target_link_libraries(bench_classical PRIVATE cordon_core cordon GTest::gtest)
