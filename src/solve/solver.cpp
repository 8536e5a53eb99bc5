#include "solve/solver.hpp"

#include "solve/analysis/profile.hpp"
#include "solve/general_options.hpp"
#include "solve/verdict.hpp"

namespace cordon {

// A solve that fails leaves nothing behind, so the next one is cold.
const Result& Solver::solve(const Problem& problem, const Options& options, const double* start) {
  disown_solution(options[kWarmStart]);
  std::optional<Experience> experience = std::exchange(experience_, std::nullopt);
  if (experience && problem.constraint_count() + problem.linear.size() > 0)
    experience->multipliers = warm_start_from(*result_);
  result_.reset();
  result_ = cordon::solve(problem, options, start, &experience);
  is_current_ = true;
  // The units of a run that went astray are no guide.
  if (result_->status <= Status::stalled) experience_ = std::move(experience);
  return *result_;
}

void Solver::disown_solution(bool keeps_experience) {
  is_current_ = false;
  sensitivity_.reset();
  if (!keeps_experience) experience_.reset();
}

const Result& Solver::solution() const {
  if (!is_current_) {
    fail(Fault::argument, "the handle has no solution", result_ ? " since its last update" : "",
         "; call cordon_solver_solve first");
  }
  if (result_->status != Status::converged) {
    fail(Fault::unsupported, "this needs a converged solution, but the last solve ended with the status ",
         quoted(status_name(static_cast<int>(result_->status))));
  }
  return *result_;
}

Sensitivity& Solver::sensitivity(const Problem& problem, const Options& options) {
  const Result& found = solution();
  if (!sensitivity_) {
    sensitivity_ = std::make_unique<Sensitivity>(make_ordinary(problem, 1).value_or(problem), options, found,
                                                 experience_->last_units);
  }
  return *sensitivity_;
}

// The covariances only guide the search, which matters most where there are none.
Result Solver::profile(const Problem& problem, const Options& options, Index variable, double rise) {
  const Result& found = solution();
  const Problem ordinary = make_ordinary(problem, options[kThreads]).value_or(problem);
  if (!ordinary.manifolds.empty())
    fail(Fault::unsupported, "a profile fixes one variable, which a manifold does not allow");
  if (ordinary.loss().rivalry() != Rivalry::none) fail(Fault::unsupported, "a profile needs a single cost");
  Vector covariances;
  try {
    covariances = sensitivity(problem, options).covariance_column(variable);
  } catch (const Error& error) {
    if (error.fault() != Fault::indefinite && error.fault() != Fault::unsupported) throw;
  }
  return find_profile_interval(ordinary, options, found, *experience_, variable, rise, covariances);
}

}  // namespace cordon
