// What the library adds to the work that no solver could avoid, at both ends of the scale.
#pragma once

namespace cordon::bench {

// A whole solve of Rosenbrock's function, beside a loop that was written for that problem alone.
void compare_with_bare_loop();
// An iteration of Newton's method on a large dense problem, beside one Cholesky factorization.
void compare_with_bare_cholesky();

}  // namespace cordon::bench
