# A toolchain file for Debian's cross compiler. CORDON_ARM_ROOT holds Debian's arm64 libraries, unpacked.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_C_COMPILER aarch64-linux-gnu-gcc)
set(CMAKE_CXX_COMPILER aarch64-linux-gnu-g++)
set(CMAKE_Fortran_COMPILER "" CACHE FILEPATH "None")
set(CMAKE_TRY_COMPILE_PLATFORM_VARIABLES CORDON_ARM_ROOT)

set(CMAKE_FIND_ROOT_PATH ${CORDON_ARM_ROOT})
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
foreach(kind IN ITEMS LIBRARY INCLUDE PACKAGE)
  set(CMAKE_FIND_ROOT_PATH_MODE_${kind} ONLY)
endforeach()

# Unpacking makes none of the links by which Debian chooses a BLAS.
set(arm_libraries ${CORDON_ARM_ROOT}/usr/lib/aarch64-linux-gnu)
set(CMAKE_LIBRARY_PATH /usr/lib/aarch64-linux-gnu/openblas-pthread)
set(CMAKE_INCLUDE_PATH /usr/include/aarch64-linux-gnu/openblas-pthread)
set(arm_path ${arm_libraries}:${arm_libraries}/openblas-pthread)
set(CMAKE_EXE_LINKER_FLAGS_INIT -Wl,-rpath-link,${arm_path})
set(CMAKE_CROSSCOMPILING_EMULATOR qemu-aarch64 -L /usr/aarch64-linux-gnu -E LD_LIBRARY_PATH=${arm_path})
