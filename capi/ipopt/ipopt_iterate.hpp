#pragma once

#include "nlp/posed_model.hpp"

namespace cordon::ipopt {

// A point as Ipopt gives it: each bound has a multiplier of its own. `is_scaled` applies the model's factors.
struct IpoptIterate {
  IpoptIterate(const nlp::SparseModel& model, const nlp::ModelPoint& point, bool is_scaled);

  nlp::Reals x;
  nlp::Reals lower_multipliers;
  nlp::Reals upper_multipliers;
  nlp::Reals rows;
  nlp::Reals row_multipliers;
};

// The errors in the optimality conditions there. Bounds are never violated.
struct IpoptViolations {
  IpoptViolations(const nlp::SparseModel& model, const nlp::ModelPoint& point, bool is_scaled);

  nlp::Reals lower_complementarity;
  nlp::Reals upper_complementarity;
  nlp::Reals row_violations;
  nlp::Reals row_complementarity;
};

// Evaluates the model's derivatives, and throws a Refusal if they are undefined.
nlp::Reals lagrangian_gradient(nlp::SparseModel& model, const nlp::ModelPoint& point, bool is_scaled);

}  // namespace cordon::ipopt
