find_program(CORDON_PYTHON python3 HINTS /usr/bin DOC "A Python with NumPy and SciPy")
file(GENERATE OUTPUT bench_python CONTENT
     "#!/bin/sh\nPYTHONPATH='${PROJECT_BINARY_DIR}/python' exec '${CORDON_PYTHON}' -B '${CMAKE_CURRENT_SOURCE_DIR}/small_calls.py'\n"
     FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
add_custom_target(bench_python DEPENDS cordon)
