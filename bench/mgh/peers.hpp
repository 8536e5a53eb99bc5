// Each is null when its library was not found.
#pragma once

#include "support/minimizers.hpp"

namespace cordon::bench {

Minimizer ipopt_minimizer();
Minimizer lbfgsb_minimizer();

}  // namespace cordon::bench
