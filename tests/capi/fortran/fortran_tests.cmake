find_package(Python3 REQUIRED COMPONENTS Interpreter)
add_test(NAME fortran_drift COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_LIST_DIR}/drift_test.py)

if(TARGET cordon_fortran)
  file(GLOB programs CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/*.f90)
  foreach(source IN LISTS programs)
    get_filename_component(name ${source} NAME_WE)
    add_executable(fortran_${name} ${source})
    target_link_libraries(fortran_${name} PRIVATE cordon_fortran cordon_settings)
    target_compile_options(fortran_${name} PRIVATE -O0)
    # The link fails if any part of the module needs a relocation in read-only memory (DT_TEXTREL).
    target_link_options(fortran_${name} PRIVATE -pie LINKER:-z,text
                        LINKER:--whole-archive,$<TARGET_FILE:cordon_fortran>,--no-whole-archive)
    set_target_properties(fortran_${name} PROPERTIES
      Fortran_MODULE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/${name}_modules)
    add_test(NAME fortran_${name} COMMAND fortran_${name})
  endforeach()
endif()
