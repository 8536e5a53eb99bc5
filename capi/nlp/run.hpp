#pragma once

#include <functional>

#include "nlp/ipopt_log.hpp"

namespace cordon::nlp {

// Sees each iteration once, and may ask for its point. False stops the solve.
using Observer = std::function<bool(const Iteration& iteration, const std::function<ModelPoint()>& point)>;

struct Outcome {
  ModelAnswer answer;
  Ending ending;
};

// Solves as Ipopt is asked to, and warns on standard error of what is passed over. The settings must have
// adapted the model. Throws a Refusal, in the model's names.
Outcome run(SparseModel& model, const Settings& settings, IpoptLog::Layout layout,
            const Observer& observer = {});

}  // namespace cordon::nlp
