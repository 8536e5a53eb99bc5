// The appendix problems, in classes, on which every entry is run.
#pragma once

#include "support/constrained_problems.hpp"
#include "support/entries.hpp"
#include "support/unconstrained_problems.hpp"

namespace cordon::test {

// A problem in one of the forms in which a user may give it.
struct Task {
  WrittenProblem problem;  // judges the answer
  std::function<void(Client&)> pose;

  bool is_solved_by(const Answer& answer) const {
    return answer.status == CORDON_CONVERGED && problem.cost_error(answer.x) < 1e-6 &&
           problem.violation(answer.x) < 1e-7;
  }
};

struct ProblemClass {
  std::string name;
  std::vector<Task> tasks;
};

inline ProblemClass class_of(const std::string& name, const std::vector<WrittenProblem>& problems) {
  ProblemClass all{name};
  for (const WrittenProblem& problem : problems)
    all.tasks.push_back({problem, [=](Client& client) { problem.pose(client, Given::hessian); }});
  return all;
}

inline ProblemClass class_of_residuals(const char* loss) {
  ProblemClass all{loss};
  for (const SumOfSquares& sum : unconstrained_book_problems()) {
    all.tasks.push_back({sum.as_objective(), [=](Client& client) {
                           pose_residuals(client, sum.size(), sum.residuals, Given::gradient).loss(loss);
                         }});
  }
  return all;
}

// Costs whose only Pareto-critical point, and only equilibrium, is the minimizer of their sum at 1.
inline ProblemClass class_of_several_costs(bool is_game) {
  const auto costs = [](const Jets& x) {
    return Jets{square(exp(x[0] - 1) - 1) + square(x[1] - x[0]),
                square(x[1] - 1) + square(square(x[0]) - 1) / 10};
  };
  const WrittenProblem sum{.name = "two costs",
                           .start = {3, 4},
                           .objective = [=](const Jets& x) { return costs(x)[0] + costs(x)[1]; },
                           .minima = {0}};
  const auto pose = [=](Client& client) {
    pose_residuals(client, 2, costs, Given::gradient).loss("pareto");
    if (is_game) must(cordon_problem_set_players(client.handle(), std::array<Index, 2>{0, 1}.data()));
  };
  return {is_game ? "game" : "objectives", {{sum, pose}}};
}

inline WrittenProblem without_bounds(WrittenProblem problem) {
  problem.name += " unbounded";
  problem.lower.clear();
  problem.upper.clear();
  return problem;
}

inline WrittenProblem small_program() {
  return {.name = "LP",
          .start = {0, 0, 0},
          .lower = {0, 0, 0},
          .objective = separable(0, {-3, -5, 0}, {0, 0, 0}),
          .linear = {{{1, 0, 0}, -kInfinity, 4}, {{0, 2, 0}, 1, 12}, {{3, 2, 1}, 18, 18}},
          .minima = {-36}};
}

// The appendix has no problem of one variable, none of equalities alone and no linear program, so the book's
// examples, and problems without their idle bounds, stand in.
inline std::vector<ProblemClass> problem_classes() {
  std::vector<WrittenProblem> objectives;
  for (const SumOfSquares& sum : unconstrained_book_problems()) objectives.push_back(sum.as_objective());
  // Values alone fix x to the tolerance only where the least one is zero.
  const WrittenProblem line{.name = "(exp(t) - 2)²",
                            .start = {-3},
                            .objective = [](const Jets& x) { return square(exp(x[0]) - 2); },
                            .minima = {0}};
  return {class_of("unconstrained", objectives),
          class_of("constrained", book_problems()),
          class_of_residuals("squares"),
          class_of_residuals("l1"),
          class_of("equalities", {maratos(0.5), without_bounds(hs63()), without_bounds(hs111())}),
          class_of("linear program", {small_program()}),
          class_of("one variable", {line}),
          class_of_several_costs(false),
          class_of_several_costs(true)};
}

}  // namespace cordon::test
