#pragma once

#include "nlp/posed_model.hpp"

namespace cordon::bench {

// Brings a Van der Pol oscillator to rest with a bounded force u, in Euler steps over ten seconds:
//
//   minimize the integral of p^2 + v^2 + u^2  subject to  p' = v,  v' = (1 - p^2) v - p + u,  v >= -0.4.
//
// The dense row is a budget for the integral of u, which binds.
std::unique_ptr<nlp::SparseModel> make_oscillator(std::int64_t variables, bool has_dense_row);

}  // namespace cordon::bench
