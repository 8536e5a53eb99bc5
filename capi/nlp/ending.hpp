#pragma once

#include "nlp/posed_model.hpp"
#include "nlp/settings.hpp"

namespace cordon::nlp {

// How a solve has ended, in the terms of those who expect Ipopt.
struct Ending {
  int ipopt_code;  // an ApplicationReturnStatus
  int ampl_code;   // a solve_result_num, whose hundreds say: solved, nearly, infeasible, unbounded, limit,
                   // failure
  const char* phrase;  // Pyomo's APPSI and many scripts look for these very words
};

// A stall within `acceptable_tol` is told apart from others, if that has been set.
Ending ending_of(const ModelAnswer& answer, const Settings& settings);

}  // namespace cordon::nlp
