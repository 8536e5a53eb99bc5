# The tests of this folder spend much of their time in the callbacks of the planted problems.
file(GLOB planted_sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/planted/*.cpp)
add_library(planted_problems STATIC ${planted_sources})
cordon_unite_by_folder(planted_problems)
target_include_directories(planted_problems PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(planted_problems PRIVATE cordon_core cordon)
target_compile_options(planted_problems PRIVATE -O1)
foreach(program IN ITEMS hardening_tests hardening_resources_tests hardening_threads_tests)
  target_link_libraries(${program} PRIVATE planted_problems)
endforeach()
find_library(SuiteSparseConfig_LIBRARY suitesparseconfig REQUIRED)
target_link_libraries(hardening_resources_tests PRIVATE CHOLMOD::CHOLMOD ${SuiteSparseConfig_LIBRARY} ${CMAKE_DL_LIBS})

# Turkish has a decimal comma, and its capital I is not that of i. Debian keeps the source in `locales`.
set(locales ${CMAKE_CURRENT_BINARY_DIR}/locales)
add_custom_command(OUTPUT ${locales}/decimal_comma/LC_NUMERIC
  COMMAND ${CMAKE_COMMAND} -E make_directory ${locales}
  COMMAND localedef -i tr_TR -f ISO-8859-9 ${locales}/decimal_comma)
target_sources(hardening_tests PRIVATE ${locales}/decimal_comma/LC_NUMERIC)
target_compile_definitions(hardening_tests PRIVATE LOCALE_FOLDER="${locales}")
