#include "solve/infeasibility.hpp"

#include "solve/result.hpp"

namespace cordon {
namespace {

// Whether the weighted sum of the rows lies beyond the same sum of their limits, and no move of the size of x
// closes more than a sliver of that gap to first order. This is Farkas's proof that the linearized rows
// contradict each other, and covers the minimizers of every norm of the violation.
bool shows_contradiction(Context& context, View weights) {
  const Point& point = context.iterate.point;
  double gap = 0;
  for (Index i = 0; i < std::ssize(weights); ++i) {
    if (weights[i] == 0) continue;
    gap -= std::abs(weights[i]) * context.evaluator.row_limits().room(i, point.constraints[i], weights[i]);
  }
  Vector slopes(point.x.size());
  if (!(gap > 0) || !context.first.constraint_product(point.x, context.iterate.derivatives, Transpose::yes,
                                                      weights, slopes)) {
    return false;
  }
  double closable = 0;
  for (Index j = 0; j < context.problem.n; ++j) {
    const double room = context.problem.bounds.room(j, point.x[j], -slopes[j]);
    closable = std::max(closable, std::abs(slopes[j]) * std::min(room, std::max(1.0, std::abs(point.x[j]))));
  }
  constexpr double kSliver = 1e-3;
  return closable <= kSliver * gap;
}

// "constraint 2, linear constraint 0 and 5 more", the heaviest first.
std::string name_rows(View blame, Index nonlinear) {
  constexpr Index kMostNamed = 4;
  Indices rows;
  for (Index i = 0; i < std::ssize(blame); ++i) {
    if (blame[i] != 0) rows.push_back(i);
  }
  std::ranges::stable_sort(rows, std::greater<>(), [&](Index i) { return std::abs(blame[i]); });
  std::string names;
  for (Index k = 0; k < std::min(kMostNamed, std::ssize(rows)); ++k) {
    const bool is_linear = rows[k] >= nonlinear;
    names += text(k > 0 ? ", " : "", is_linear ? "linear constraint " : "constraint ",
                  rows[k] - (is_linear ? nonlinear : 0));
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
  scale(weights, 1 / max_norm(weights));
  iterate.constraint_multipliers = std::move(weights);
  return true;
}

void report_blame(Context& context, const Options& /*options*/, Result& result) {
  constexpr double kLeastBlame = 1e-10;
  const Index nonlinear = context.problem.constraints.size;
  Vector blame(context.problem.rows());
  if (result.status == Status::infeasible) {
    std::ranges::transform(context.iterate.constraint_multipliers, blame.begin(),
                           [](double weight) { return std::abs(weight) > kLeastBlame ? weight : 0; });
    result.extend("reason", text(" To blame, counting from 0: ", name_rows(blame, nonlinear), "."));
  }
  copy(View(blame).first(nonlinear), result.add_array("constraint_blame", nonlinear));
  copy(View(blame).subspan(nonlinear), result.add_array("linear_blame", context.problem.linear.size()));
}

}  // namespace cordon
