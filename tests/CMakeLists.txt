find_package(GTest REQUIRED)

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
  set_tests_properties(${name} PROPERTIES ENVIRONMENT OPENBLAS_NUM_THREADS=1 TIMEOUT 600)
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
