// Two ways of solving one model with Cordon. Each prints a line.
#pragma once

#include <string>

#include "nlp/posed_model.hpp"

namespace cordon::bench {

// Solves the model, changes the limits of each row and each fixed variable by up to 1%, and solves that cold
// and warm.
void compare_warm_start(const std::string& name, nlp::SparseModel& model);
// For a quadratic program: the time of cordon_solve outside its callbacks, and that of cordon_qp.
void compare_qp_call(const std::string& name, nlp::SparseModel& model);

}  // namespace cordon::bench
