cmake_minimum_required(VERSION 3.20)
project(cordon VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Nonlinear optimization by trust-region methods")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

string(COMPARE EQUAL "${PROJECT_SOURCE_DIR}" "${CMAKE_SOURCE_DIR}" cordon_is_top_level)
option(BUILD_TESTING "Build the tests" ${cordon_is_top_level})
option(CORDON_BENCHMARKS "Build the benchmarks, beside the peers that are installed" OFF)
option(CMAKE_UNITY_BUILD "Compile each folder as one unit, which builds several times faster" ${cordon_is_top_level})
option(CORDON_WARNINGS_AS_ERRORS "Fail the build on a compiler warning" OFF)
set(CORDON_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

include(CheckLanguage)
check_language(Fortran)
if(CMAKE_Fortran_COMPILER)
  enable_language(Fortran)
endif()

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(GNUInstallDirs)
include(CompilerSettings)
find_package(OpenBLAS REQUIRED MODULE)
find_package(LAPACKE REQUIRED MODULE)
find_package(CHOLMOD REQUIRED MODULE)

# The core is an archive of its own, so that tests and benchmarks reach what the ABI hides.
file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS src/*.cpp)
add_library(cordon_core STATIC ${core_sources})
cordon_unite_by_folder(cordon_core)
target_include_directories(cordon_core PUBLIC src include)
target_link_libraries(cordon_core PUBLIC cordon_settings
                      PRIVATE OpenBLAS::OpenBLAS LAPACKE::LAPACKE CHOLMOD::CHOLMOD)

add_subdirectory(capi)
include(Install)
if(cordon_is_top_level)
  add_subdirectory(docs/examples EXCLUDE_FROM_ALL)
endif()

if(BUILD_TESTING AND cordon_is_top_level)
  enable_testing()
  add_subdirectory(tests)
endif()
if(CORDON_BENCHMARKS)
  add_subdirectory(bench)
endif()
