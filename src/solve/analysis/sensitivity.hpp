#pragma once

#include "solve/analysis/optimality_system.hpp"

namespace cordon {

// How a solution moves with the data of its problem, to first order. cordon.h describes the results.
class Sensitivity {
 public:
  enum class Input { bounds, constraint_limits, linear_limits, gradient, parameters };
  enum class Output { x, bound_multipliers, constraint_multipliers, linear_multipliers, objective };
  static constexpr auto kInputNames = std::to_array<std::string_view>(
      {"bounds", "constraint_limits", "linear_limits", "gradient", "parameters"});
  static constexpr auto kOutputNames = std::to_array<std::string_view>(
      {"x", "bound_multipliers", "constraint_multipliers", "linear_multipliers", "objective"});

  static Index size_of(const Problem& problem, Input input);
  static Index size_of(const Problem& problem, Output output);

  Sensitivity(const Problem& problem, const Options& options, const Result& solution, const Scaling& units);

  Result forward(Input input, View direction);
  Result adjoint(Output output, View weights);
  Result covariance(std::span<const Index> variables);
  // Of the inverse of the reduced Hessian.
  Vector covariance_column(Index j);

 private:
  Span nonlinear_part(Vector& rows) const { return Span(rows).first(problem_.constraints.size); }
  Span linear_part(Vector& rows) const { return Span(rows).subspan(problem_.constraints.size); }
  void report_degeneracy(Result& result) const;

  SolutionPoint point_;
  const Problem& problem_;
  OptimalitySystem system_;
  KktVector solution_;  // x and the multipliers
};

}  // namespace cordon
