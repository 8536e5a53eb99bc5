# This folder spends its time in the jets of its problems, not in the library.
target_compile_options(conformance_tests PRIVATE -O2)
