#pragma once

#include "solve/analysis/sensitivity.hpp"

namespace cordon {

// What a handle knows from one call to the next: its last solution, and what has been learnt about that.
// Each call takes the problem and the options of the last solve, unless it is another solve.
class Solver {
 public:
  // The result lasts until the next solve.
  const Result& solve(const Problem& problem, const Options& options, const double* start);
  // To be called when the problem or the options change.
  void disown_solution(bool keeps_experience);

  // These throw unless there is a solution.
  Sensitivity& sensitivity(const Problem& problem, const Options& options);
  Result profile(const Problem& problem, const Options& options, Index variable, double rise);

 private:
  const Result& solution() const;

  std::optional<Result> result_;
  bool is_current_ = false;
  std::optional<Experience> experience_;
  std::unique_ptr<Sensitivity> sensitivity_;
};

}  // namespace cordon
