#pragma once

#include <cordon/cordon.hpp>

namespace cordon::bench {

// The problem of oscillator.hpp without its dense row, from formulas alone.
Result solve_oscillator_from_blocks(Index variables);

}  // namespace cordon::bench
