# cordon_settings: the language level, warnings and sanitizers of every target in this project.
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_UNITY_BUILD ${CORDON_UNITY_BUILD})
if(cordon_is_top_level)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()
set(cordon_standard_headers
    <algorithm> <array> <cmath> <functional> <memory> <numeric> <optional> <span> <string> <variant> <vector>)

add_library(cordon_settings INTERFACE)
target_compile_features(cordon_settings INTERFACE cxx_std_20)
# -fopenmp-simd honours `omp simd` on reductions; it links no OpenMP runtime.
target_compile_options(cordon_settings INTERFACE
  "$<$<COMPILE_LANGUAGE:C,CXX>:-Wall;-Wextra;-Wpedantic;-Wno-missing-field-initializers>"
  "$<$<COMPILE_LANGUAGE:CXX>:-fopenmp-simd;-fno-math-errno>"
  "$<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-std=f2008;-Wall>")

if(CORDON_WARNINGS_AS_ERRORS)
  target_compile_options(cordon_settings INTERFACE -Werror)
endif()
if(CORDON_SANITIZE)
  target_compile_definitions(cordon_settings INTERFACE CORDON_CHECK_CONTRACTS)
  target_compile_options(cordon_settings INTERFACE -fsanitize=${CORDON_SANITIZE} -fno-sanitize-recover=all)
  # Passing on an absent optional array, gfortran takes the address of its first entry, and reports that as a load.
  target_compile_options(cordon_settings INTERFACE $<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-fno-sanitize=null>)
  target_link_options(cordon_settings INTERFACE -fsanitize=${CORDON_SANITIZE})
endif()

# In a unity build each folder of the target's sources is one translation unit.
function(cordon_unite_by_folder target)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    get_filename_component(path ${source} ABSOLUTE)
    get_filename_component(folder ${path} DIRECTORY)
    file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${folder})
    string(MAKE_C_IDENTIFIER ${folder} group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
endfunction()
