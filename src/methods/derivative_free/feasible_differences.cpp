#include "methods/derivative_free/feasible_differences.hpp"

#include "linalg/factors/lu.hpp"
#include "methods/derivative_free/initial_design.hpp"

namespace cordon {
namespace {

// One-sided differences of second order, along independent steps that the constraints allow.
class FeasibleDifferences {
 public:
  FeasibleDifferences(Evaluator& evaluator, const Point& point)
      : evaluator_(evaluator),
        space_(evaluator.problem(), point),
        steps_(space_.dimension(), space_.dimension()),
        points_(2 * space_.dimension(), point),
        slopes_(space_.dimension()),
        gradient_(point.x.size()) {}

  bool estimate(const Point& point, Parts missing, double length, Derivatives& out) {
    if (!sample(point, missing, length)) return false;
    const Problem& problem = evaluator_.problem();
    if (missing.objective)
      copy(differentiate(point, [](const Point& p) { return p.objective; }), out.gradient);
    if (missing.residuals) fill_rows(point, &Point::residuals, problem.residuals.size, out.residual_jacobian);
    if (missing.constraints)
      fill_rows(point, &Point::constraints, problem.constraints.size, out.constraint_jacobian);
    return true;
  }

 private:
  static constexpr Stencil kStencil{0.5, 1};

  bool sample(const Point& point, Parts missing, double length) {
    space_.centre_on(point);
    spread_steps(space_, 2 * length, steps_);
    for (Index k = 0; k < space_.dimension(); ++k) {
      assign_scaled(slopes_, kStencil.near, steps_.column(k));
      space_.displace(slopes_, points_[2 * k].x);
      space_.displace(steps_.column(k), points_[2 * k + 1].x);
    }
    return std::ranges::count(evaluator_.evaluate_all(points_, missing), false) == 0 &&
           factors_.factor(steps_);
  }

  template <class Value>
  View differentiate(const Point& point, Value value) {
    for (Index k = 0; k < space_.dimension(); ++k)
      slopes_[k] =
          kStencil.slope(value(points_[2 * k]) - value(point), value(points_[2 * k + 1]) - value(point));
    factors_.solve(slopes_, Transpose::yes);
    space_.lift_gradient(slopes_, gradient_);
    return gradient_;
  }

  void fill_rows(const Point& point, Vector Point::*values, Index count, Matrix& jacobian) {
    gradients_.resize(std::ssize(point.x), count);
    for (Index i = 0; i < count; ++i)
      copy(differentiate(point, [&](const Point& p) { return (p.*values)[i]; }), gradients_.column(i));
    jacobian.for_each([&](Index i, Index j, Index slot) {
      if (i < count) jacobian.values()[slot] = gradients_(j, i);
    });
  }

  Evaluator& evaluator_;
  SearchSpace space_;
  DenseMatrix steps_;
  Lu factors_;
  List<Point> points_;
  Vector slopes_;
  Vector gradient_;
  DenseMatrix gradients_;
};

}  // namespace

void keep_linear_constraints(Context& context) {
  const Point& point = context.iterate.point;
  context.evaluator.keep_linear_constraints();
  Differences* differences = context.first.differences();
  if (differences == nullptr) return;
  differences->delegate_to([feasible = make_recycled<FeasibleDifferences>(context.evaluator, point)](
                               const Point& at, Parts missing, double step, Derivatives& out) {
    return feasible->estimate(at, missing, step, out);
  });
}

}  // namespace cordon
