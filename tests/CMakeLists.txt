find_package(GTest REQUIRED)

add_custom_target(core_tests)

# One executable for each folder of tests.
function(cordon_test_folder folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  string(REPLACE "/" "_" name ${folder}_tests)
  add_executable(${name} ${sources})
  cordon_unite_by_folder(${name})
  target_include_directories(${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/bench)
  target_link_libraries(${name} PRIVATE cordon_core cordon GTest::gtest_main)
  # Tests spend their time in the library; optimizing them would only slow the build.
  target_compile_options(${name} PRIVATE -O0)
  add_test(NAME ${name} COMMAND ${name} --gtest_brief=1)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT OPENBLAS_NUM_THREADS=1 TIMEOUT 600 LABELS core)
  add_dependencies(core_tests ${name})
endfunction()

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
list(TRANSFORM test_sources REPLACE "/[^/]*$" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)
foreach(folder IN LISTS folders)
  cordon_test_folder(${folder})
endforeach()

# Tests that are not GoogleTest programs register themselves.
file(GLOB_RECURSE registrations CONFIGURE_DEPENDS *_tests.cmake)
foreach(registration IN LISTS registrations)
  include(${registration})
endforeach()

# The programs that kept the common options share one precompiled header.
if(CORDON_PRECOMPILED_HEADERS)
  file(CONFIGURE OUTPUT test_headers.cpp CONTENT "")
  add_library(test_headers OBJECT ${CMAKE_CURRENT_BINARY_DIR}/test_headers.cpp)
  target_link_libraries(test_headers PRIVATE cordon_settings GTest::gtest)
  target_compile_options(test_headers PRIVATE -O0)
  target_precompile_headers(test_headers PRIVATE ${cordon_standard_headers} <random> <gtest/gtest.h>)
  foreach(folder IN LISTS folders)
    string(REPLACE "/" "_" name ${folder}_tests)
    get_target_property(options ${name} COMPILE_OPTIONS)
    if(options STREQUAL "-O0")
      # The header is compiled as code for a library, and is of use only to code that is compiled alike.
      set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE OFF)
      target_compile_options(${name} PRIVATE -fPIC)
      target_precompile_headers(${name} REUSE_FROM test_headers)
    endif()
  endforeach()
endif()
