#include "solve/method.hpp"

#include <array>
#include <bit>

namespace cordon {
namespace {

Features kinds_of_rows(const Box& limits, Index rows, Features equality, Features inequality) {
  Features features = 0;
  for (Index i = 0; i < rows; ++i) features |= limits.is_fixed(i) ? equality : inequality;
  return features;
}

Features kind_of_loss(const Loss& loss) {
  if (loss.is_smooth()) return kRobustLoss;
  return loss.has_kinks()                     ? kNonsmoothLoss
         : loss.rivalry() == Rivalry::players ? kPlayers
                                              : kSeveralObjectives;
}

}  // namespace

Features features_of(const Problem& problem) {
  Features features =
      kinds_of_rows(problem.linear_limits, problem.linear.size(), kLinearEqualities, kLinearInequalities) |
      kinds_of_rows(problem.constraint_limits, problem.constraints.size, kNonlinearEqualities,
                    kNonlinearInequalities);
  if (problem.objective.is_given())
    features |= problem.objective.is_nonsmooth ? kNonsmoothObjective : kSmoothObjective;
  if (problem.residuals.size > 0)
    features |= problem.named_loss ? kind_of_loss(problem.loss()) : kSquaredResiduals;
  if (problem.bounds.has_limits()) features |= kBounds;
  if (problem.residuals.has_only_products() || problem.constraints.has_only_products())
    features |= kJacobianProducts;
  if (problem.preconditioner) features |= kPreconditioner;
  if (!problem.manifolds.empty()) features |= kManifolds;
  if (problem.term) features |= kProximalTerm;
  if (problem.coarse) features |= kCoarseProblems;
  return features;
}

String describe(Features features, std::string_view conjunction) {
  constexpr auto kNames = std::to_array<std::string_view>(
      {"a smooth objective", "a nonsmooth objective", "squared residuals", "a robust loss",
       "a nonsmooth loss", "bounds", "linear equalities", "linear inequalities", "nonlinear equalities",
       "nonlinear inequalities", "a Jacobian given only by products", "a preconditioner", "manifolds",
       "a proximal term", "coarser problems", "several objectives", "players"});
  String words;
  for (; features != 0; features &= features - 1) {
    if (!words.empty()) words += std::has_single_bit(features) ? text(" ", conjunction, " ") : ", ";
    words += kNames.at(std::countr_zero(features));
  }
  return words;
}

}  // namespace cordon
