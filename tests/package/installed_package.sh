#!/usr/bin/env bash
# installed_package.sh SOURCE BUILD FLAGS: installs, moves the prefix, and builds and runs the examples against it.
set -euo pipefail
examples=$1/docs/examples
read -ra flags <<<"$3"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
export OPENBLAS_NUM_THREADS=1

cmake --install "$2" --prefix "$scratch/first" >/dev/null
mv first moved

CFLAGS="-O1 -Wall -Wextra -Werror $3" FFLAGS=$3 cmake -S "$examples" -B examples -DCMAKE_PREFIX_PATH="$scratch/moved" >/dev/null
cmake --build examples >/dev/null
ctest --test-dir examples --output-on-failure --no-tests=error

PKG_CONFIG_PATH=$(dirname "$(find "$scratch/moved" -name cordon.pc)")
export PKG_CONFIG_PATH
LD_LIBRARY_PATH=$(pkg-config --variable=libdir cordon)
export LD_LIBRARY_PATH
read -ra c_flags <<<"$(pkg-config --cflags --libs cordon)"
cc -std=c99 -pedantic -Wall -Werror "${flags[@]}" "$examples/rosenbrock.c" "${c_flags[@]}" -o rosenbrock
./rosenbrock | grep -Fx 'converged at (1, 1)'
readelf -d rosenbrock | grep -F '[libcordon.so.1]'

if pkg-config --exists cordon-fortran; then
  read -ra fortran_flags <<<"$(pkg-config --cflags --libs cordon-fortran)"
  gfortran -std=f2008 "${flags[@]}" "$examples/hanging_chain.f90" "${fortran_flags[@]}" -o chain
  ./chain >/dev/null
fi
