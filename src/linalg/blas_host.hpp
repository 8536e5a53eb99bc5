// The BLAS that the process has really bound Cordon to, which need not be the one it was built with.
#pragma once

namespace cordon {

// Whether its integers have 64 bits. It would then misread every size, and write past every array of pivots.
bool has_wide_blas();

// OpenBLAS maps a buffer at its first call on matrices, and hangs or exits if it cannot. This has it do so
// now, or else throws std::bad_alloc.
void secure_blas_buffer();

}  // namespace cordon
