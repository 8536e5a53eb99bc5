# The examples that spread work over threads and over ranks. Each checks that it gets the serial answer.
set(parallel_examples ${PROJECT_SOURCE_DIR}/docs/examples/parallel)

find_package(OpenMP COMPONENTS C)
if(OpenMP_C_FOUND)
  add_executable(example_threads ${parallel_examples}/threads.c)
  target_link_libraries(example_threads PRIVATE cordon cordon_settings OpenMP::OpenMP_C m)
  add_test(NAME example_threads COMMAND example_threads)
  set_tests_properties(example_threads PROPERTIES ENVIRONMENT "OMP_NUM_THREADS=3;OPENBLAS_NUM_THREADS=1" TIMEOUT 120)
else()
  message(STATUS "No OpenMP: its example is left out")
endif()

find_package(MPI COMPONENTS C)
if(MPI_C_FOUND)
  add_executable(example_ranks ${parallel_examples}/ranks.c)
  target_link_libraries(example_ranks PRIVATE cordon cordon_settings MPI::MPI_C m)
  add_test(NAME example_ranks COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 3 $<TARGET_FILE:example_ranks>)
  set(ranks_environment
      # The ranks use shared memory and the loopback only, however few the cores and whoever the user.
      OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo
      OMPI_MCA_plm=isolated OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_mpi_yield_when_idle=1
      OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OPENBLAS_NUM_THREADS=1
      # Open MPI does not free all that it allocates.
      ASAN_OPTIONS=detect_leaks=0)
  set_tests_properties(example_ranks PROPERTIES ENVIRONMENT "${ranks_environment}" TIMEOUT 120)

  find_library(MUMPS_LIBRARY dmumps)
  find_path(MUMPS_INCLUDE_DIR dmumps_c.h)
  if(MUMPS_LIBRARY AND MUMPS_INCLUDE_DIR)
    add_executable(example_mumps ${parallel_examples}/mumps.c)
    target_include_directories(example_mumps SYSTEM PRIVATE ${MUMPS_INCLUDE_DIR})
    target_link_libraries(example_mumps PRIVATE cordon cordon_settings ${MUMPS_LIBRARY} MPI::MPI_C m)
    add_test(NAME example_mumps COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 2 $<TARGET_FILE:example_mumps>)
    # Its ranks exchange many messages, and give up the core at each, so another test would starve them.
    set_tests_properties(example_mumps PROPERTIES ENVIRONMENT "${ranks_environment}" TIMEOUT 120 RUN_SERIAL ON)
  else()
    message(STATUS "No MUMPS: its example is left out")
  endif()
else()
  message(STATUS "No MPI: its example is left out")
endif()
