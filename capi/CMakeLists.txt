# Makes a shared library of the project's version, with the symbols that the map lists.
function(cordon_export_only target map)
  target_link_options(${target} PRIVATE LINKER:-z,text LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/${map})
  if(NOT CORDON_SANITIZE)
    target_link_options(${target} PRIVATE LINKER:--no-undefined)
  endif()
  set_target_properties(${target} PROPERTIES
    VERSION ${PROJECT_VERSION}
    SOVERSION 1
    LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${map}
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endfunction()

file(GLOB entry_points CONFIGURE_DEPENDS *.cpp)
add_library(cordon SHARED ${entry_points})
cordon_unite_by_folder(cordon)
add_library(cordon::cordon ALIAS cordon)
target_include_directories(cordon PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(cordon PRIVATE cordon_core)
cordon_export_only(cordon cordon.map)

# cordon.hpp needs only the language level.
add_library(cordon_cpp INTERFACE)
add_library(cordon::cpp ALIAS cordon_cpp)
set_target_properties(cordon_cpp PROPERTIES EXPORT_NAME cpp)
target_compile_features(cordon_cpp INTERFACE cxx_std_20)
target_link_libraries(cordon_cpp INTERFACE cordon)

# The other clients of the ABI.
file(GLOB clients CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(client IN LISTS clients)
  get_filename_component(folder ${client} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
