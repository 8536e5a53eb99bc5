# A sanitizer wants to be loaded first, and maps more than any limit allows.
if(NOT CORDON_SANITIZE AND NOT CMAKE_CROSSCOMPILING)
  add_executable(host ${CMAKE_CURRENT_LIST_DIR}/host.c)
  target_link_libraries(host PRIVATE cordon cordon_settings)
  add_library(wide_lapack MODULE ${CMAKE_CURRENT_LIST_DIR}/wide_lapack.c)

  function(cordon_host_test condition output)
    add_test(NAME host_${condition} COMMAND host ${condition})
    set_tests_properties(host_${condition} PROPERTIES PASS_REGULAR_EXPRESSION "${output}" TIMEOUT 60
                         ENVIRONMENT "OPENBLAS_NUM_THREADS=1;OMP_NUM_THREADS=1;${ARGN}")
  endfunction()
  cordon_host_test(wide "^unsupported .*64-bit integers" LD_PRELOAD=$<TARGET_FILE:wide_lapack>)
  cordon_host_test(cramped "^memory [^\n]*\nconverged dense")
  cordon_host_test(forking "converged sparse\n1 thread\nconverged sparse")
endif()
