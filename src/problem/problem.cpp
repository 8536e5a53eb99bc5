#include "problem/problem.hpp"

#include "problem/status.hpp"

namespace cordon {
namespace {

void require(bool holds, const char* complaint) {
  if (!holds) fail(Fault::argument, complaint);
}

void require_size(const char* what, Index size, const char* of, Index expected) {
  if (size != expected)
    fail(Fault::argument, what, " was set for ", size, " ", of, ", but there are now ", expected);
}

void validate_function(const VectorFunction& function, const char* jacobian, const char* of) {
  if (function.size > 0 && !function.values)
    fail(Fault::argument, "the ", of, " have neither a callback nor a request");
  if (function.jacobian_layout) require_size(jacobian, function.jacobian_layout->rows(), of, function.size);
  if (function.jacobian_product && function.size == 0)
    fail(Fault::argument, jacobian, " is set, but there are no ", of);
}

void validate_array(const char* what, const Vector& array, const char* of, Index expected) {
  if (!array.empty()) require_size(what, std::ssize(array), of, expected);
}

void validate_known_points(const Problem& problem) {
  if (problem.known_points.empty()) return;
  const Point& point = problem.known_points.all().front();
  require_size("each known point", std::ssize(point.residuals), "residuals", problem.residual_count());
  require_size("each known point", std::ssize(point.constraints), "constraints", problem.constraint_count());
  require(problem.known_points.has_objectives() == problem.has_objective(),
          "the known points were set before the objective, and lack its values; set them again");
}

}  // namespace

void validate_players(std::span<const Index> players, Index residuals) {
  for (Index j = 0; j < std::ssize(players); ++j) {
    if (players[j] < 0 || players[j] >= residuals)
      fail(Fault::argument, "players[", j, "] = ", players[j], " is none of the ", residuals,
           " residuals, counting from 0, which are the players' costs");
  }
}

void validate(const Problem& problem) {
  require(problem.requests == 0, "the problem has requests, which only cordon_solver_solve can hand out");
  const Objective& f = problem.objective;
  require(f.is_given() || !(f.gradient || f.hessian.is_given()),
          "derivatives of the objective are set, but not its value; call cordon_problem_set_objective");
  require(problem.has_objective() ||
              problem.residual_count() + problem.constraint_count() + problem.linear.size() > 0,
          "the problem has no objective, residuals or constraints; call cordon_problem_set_objective");
  require(
      (problem.residual_count() > 0 || !problem.named_loss) &&
          (problem.residuals.size > 0 || !problem.residuals.hessian.is_given()),
      "a loss or a residual Hessian is set, but there are no residuals; call cordon_problem_set_residuals");
  validate_function(problem.residuals, "the residual Jacobian", "residuals");
  validate_function(problem.constraints, "the constraint Jacobian", "constraints");
  validate_array("the array of weights", problem.residual_weights, "residuals", problem.residual_count());
  const WarmStart& start = problem.warm_start;
  validate_array("the warm start", start.bound_multipliers, "variables", problem.n);
  validate_array("the warm start", start.constraint_multipliers, "constraints", problem.constraint_count());
  validate_array("the warm start", start.linear_multipliers, "linear constraints", problem.linear.size());
  validate_known_points(problem);
  if (problem.named_loss) validate_players(problem.loss().players(), problem.residual_count());
}

}  // namespace cordon
