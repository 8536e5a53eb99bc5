// A .nl model posed to Cordon through its C ABI.
#pragma once

#include "ampl/nl_model.hpp"
#include "cordon/cordon.h"

namespace cordon::ampl {

// Throws std::runtime_error, with the library's message, if the code is that of an error.
int checked(int code);

struct NlAnswer {
  int status = 0;
  Reals x;
  double objective = 0;  // in the model's own sense
  // In AMPL's signs: the rate at which the objective changes with each row's limit. Empty if they are
  // unknown.
  Reals duals;
  std::shared_ptr<cordon_result> result;
};

// `options` may be null. Throws if the model is refused.
NlAnswer solve_model(NlModel& model, const cordon_options* options);

}  // namespace cordon::ampl
