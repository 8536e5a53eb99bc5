include(FindPackageHandleStandardArgs)

# The body of a find module: defines <name>::<name> from one header and one library.
macro(cordon_import_library name header library debian_package)
  find_library(${name}_LIBRARY NAMES ${library} NAMES_PER_DIR)
  # Headers of another version would compile, and then misread the library's structures. So those under the
  # library's own prefix come first, before any of an active conda environment.
  string(REGEX REPLACE "/lib(32|64)?(/[^/]+)?/[^/]+$" "" library_prefix "${${name}_LIBRARY}")
  find_path(${name}_INCLUDE_DIR ${header} PATH_SUFFIXES ${ARGN} NO_DEFAULT_PATH
            PATHS ${library_prefix}/include ${library_prefix}/include/${CMAKE_LIBRARY_ARCHITECTURE})
  find_path(${name}_INCLUDE_DIR ${header} PATH_SUFFIXES ${ARGN})
  mark_as_advanced(${name}_INCLUDE_DIR ${name}_LIBRARY)
  find_package_handle_standard_args(${name}
    REQUIRED_VARS ${name}_LIBRARY ${name}_INCLUDE_DIR
    REASON_FAILURE_MESSAGE "On Debian, install ${debian_package}.")
  if(${name}_FOUND AND NOT TARGET ${name}::${name})
    add_library(${name}::${name} UNKNOWN IMPORTED)
    set_target_properties(${name}::${name} PROPERTIES
      IMPORTED_LOCATION ${${name}_LIBRARY}
      INTERFACE_INCLUDE_DIRECTORIES ${${name}_INCLUDE_DIR})
  endif()
endmacro()
