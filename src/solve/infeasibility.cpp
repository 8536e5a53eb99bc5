#include "solve/infeasibility.hpp"

#include "solve/reason.hpp"

#include "solve/result.hpp"

namespace cordon {
namespace {

// Whether the weighted sum of the rows lies beyond the same sum of their limits, and is least there. This is
// Farkas's proof that the linearized rows contradict each other, and covers the minimizers of every norm of
// the violation.
bool shows_contradiction(Context& context, View weights) {
  const Point& point = context.iterate.point;
  double gap = 0;
  for (Index i = 0; i < std::ssize(weights); ++i) {
    if (weights[i] == 0) continue;
    gap -= std::abs(weights[i]) * context.evaluator.row_limits().room(i, point.constraints[i], weights[i]);
  }
  return gap > 0 && context.certifier.minimizes_violation(context.iterate, weights, gap);
}

// "constraint 2, linear constraint 0 and 5 more", the heaviest first.
String name_rows(View blame, Index nonlinear) {
  constexpr Index kMostNamed = 4;
  Indices rows;
  for (Index i = 0; i < std::ssize(blame); ++i) {
    if (blame[i] != 0) rows.push_back(i);
  }
  std::ranges::stable_sort(rows, std::greater<>(), [&](Index i) { return std::abs(blame[i]); });
  String names;
  for (Index k = 0; k < std::min(kMostNamed, std::ssize(rows)); ++k) {
    names += text(k > 0 ? ", " : "", name_of_row(rows[k], nonlinear));
  }
  return std::ssize(rows) > kMostNamed ? text(names, " and ", std::ssize(rows) - kMostNamed, " more") : names;
}

}  // namespace

bool is_least_violation(Context& context) {
  Iterate& iterate = context.iterate;
  Vector weights = iterate.constraint_multipliers;
  if (weights.empty() || !shows_contradiction(context, weights)) {
    weights.resize(context.problem.rows());
    for (Index i = 0; i < std::ssize(weights); ++i) {
      weights[i] = context.evaluator.row_limits().excess(i, iterate.point.constraints[i]);
    }
    if (!shows_contradiction(context, weights)) return false;
  }
  // So that they come out so in the user's units.
  const Scaling& units = context.evaluator.scaling();
  Vector reported = weights;
  divide_each(reported, units.rows);
  scale(weights, 1 / (units.cost * max_norm(reported)));
  iterate.constraint_multipliers = std::move(weights);
  return true;
}

void report_blame(Context& context, const Options& /*options*/, Result& result) {
  constexpr double kLeastBlame = 1e-10;
  const Index nonlinear = context.problem.constraints.size;
  Vector blame(context.problem.rows());
  if (result.status == Status::infeasible) {
    const View weights = context.iterate.constraint_multipliers;
    const Scaling& units = context.evaluator.scaling();
    for (Index i = 0; i < std::ssize(blame); ++i) {
      if (std::abs(weights[i]) > kLeastBlame * max_norm(weights))
        blame[i] = weights[i] * units.cost / units.row(i);
    }
    result.extend("reason", text(" To blame, counting from 0: ", name_rows(blame, nonlinear), "."));
  }
  copy(View(blame).first(nonlinear), result.add_array("constraint_blame", nonlinear));
  copy(View(blame).subspan(nonlinear), result.add_array("linear_blame", context.problem.linear.size()));
}

}  // namespace cordon
