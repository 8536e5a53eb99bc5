#pragma once

#include "methods/context.hpp"
#include "solve/result.hpp"

namespace cordon {

// For a smooth loss, adds the final Jacobian, the covariance and what goes with it. The result takes over the
// iterate's Jacobian, and factors it only if it is asked.
void report_fit_statistics(Context& context, Result& result);

}  // namespace cordon
