#pragma once

#include "methods/derivative_free/derivative_free.hpp"
#include "methods/derivative_free/search_space.hpp"

namespace cordon {

inline bool is_fit(const Problem& problem) {
  return problem.residuals.size > 0 && !problem.objective.is_given();
}

// One run of the trust-region loop from the iterate, on a new set of samples. Its resolution falls from
// `radius` to the final one of the settings, which must be set, or to the noise. True if it ends pressed
// against the edge of the functions' domain.
bool run_on_samples(Context& context, const DerivativeFreeSettings& settings, SearchSpace& space,
                    double radius);

}  // namespace cordon
