// The families of methods. Each is declared, with its options, in a file of this folder.
#pragma once

#include "solve/method.hpp"

namespace cordon {

Family smooth_family();
Family least_squares_family();
Family sqp_family();
Family interior_family();
Family nonsmooth_family();
Family derivative_free_family();
Family structured_family();
Family classical_family();
Family classical_constrained_family();

// Whether auto should start with models that rest on values alone.
bool suits_sampling(const Problem& problem, const Options& options);
// The options under which auto goes on from such models with differences, unless hand_over forbids it.
std::optional<Options> options_after_sampling(Options options);

inline List<Family> all_families() {
  return {smooth_family(),     least_squares_family(), sqp_family(),
          interior_family(),   nonsmooth_family(),     derivative_free_family(),
          structured_family(), classical_family(),     classical_constrained_family()};
}

}  // namespace cordon
