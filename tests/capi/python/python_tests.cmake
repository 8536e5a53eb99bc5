# The system's interpreter comes first: another on the PATH would not see Debian's NumPy and SciPy.
find_program(CORDON_PYTHON python3 HINTS /usr/bin DOC "A Python with NumPy and SciPy, for the tests")

# An interpreter cannot load a sanitized library, as it lacks the sanitizer's runtime.
if(NOT CORDON_SANITIZE)
  add_test(NAME python_package
           COMMAND ${CORDON_PYTHON} -B -m unittest discover -s ${CMAKE_CURRENT_LIST_DIR} -p *_test.py)
  set(environment PYTHONPATH=${PROJECT_BINARY_DIR}/python CORDON_LIBRARY= OPENBLAS_NUM_THREADS=1
                  CORDON_BUILD=${PROJECT_BINARY_DIR} CORDON_CMAKE=${CMAKE_COMMAND})
  set_tests_properties(python_package PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 600)
endif()
