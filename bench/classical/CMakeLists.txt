# The problems, and the client that poses them, are those of the conformance test.
find_package(GTest)
if(NOT GTest_FOUND)
  message(STATUS "GoogleTest is missing, so bench_methods is not built")
  return()
endif()
add_executable(bench_methods methods.cpp)
target_include_directories(bench_methods PRIVATE ${PROJECT_SOURCE_DIR}/tests ${PROJECT_SOURCE_DIR}/bench)
target_link_libraries(bench_methods PRIVATE cordon_core cordon GTest::gtest)
