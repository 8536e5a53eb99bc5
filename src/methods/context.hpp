#pragma once

#include <string>

#include "globalization/progress.hpp"
#include "problem/optimality.hpp"
#include "subproblem/subproblem.hpp"

namespace cordon {

// What a solve lends to a method. The method finds the iterate with its values and improves it in place.
struct Context {
  const Problem& problem;
  Evaluator& evaluator;
  FirstDerivatives& first;
  Optimality& optimality;
  Progress& progress;
  Iterate& iterate;
  Storage storage;
  // The parts that the method chose, in a few words, for the log and the result.
  std::string description;
  // Lets a subproblem honour the time limit.
  Checkpoint checkpoint = [this] { evaluator.check_time(); };

  // Evaluates the iterate's derivatives unless it has them. Throws if they are undefined at the start.
  void require_derivatives() {
    if (iterate.has_derivatives || first.evaluate(iterate)) return;
    fail(Fault::start, "the first derivatives are undefined or not finite at the start");
  }
};

}  // namespace cordon
