#include "boundary.hpp"
#include "globalization/interval_search.hpp"
#include "problem/derivatives/first_derivatives.hpp"
#include "solve/families/classical.hpp"

using namespace cordon;
using namespace cordon::capi;

namespace {

// The user's function, as a problem of one variable behind the evaluator.
class UserLine final : public SearchPath {
 public:
  UserLine(cordon_scalar_fn function, cordon_scalar_fn derivative, void* user, Interval limits = {})
      : problem_(pose(present(function, "function"), derivative, user, limits)),
        evaluator_(problem_, {}, 0),
        first_(evaluator_, Storage::dense, Differencing::central, Vector{1}) {}

  double value_at(double t) override {
    point_.x.assign(1, t);
    return evaluator_.evaluate(point_) ? point_.cost - origin_ : kInfinity;
  }
  double slope_here() override {
    return first_.evaluate(point_, derivatives_) ? derivatives_.gradient[0] : kNaN;
  }
  void keep() override { kept_value_ = point_.cost; }

  // From now on, values are changes from the one at t.
  void start_at(double t) {
    origin_ = value_at(t);
    if (origin_ == kInfinity) fail(Fault::start, "the function has no value at the start, ", t);
  }
  double kept_value() const { return kept_value_; }

 private:
  static Problem pose(cordon_scalar_fn function, cordon_scalar_fn derivative, void* user, Interval limits) {
    Problem problem{.n = 1, .bounds = Box(1, &limits.lower, &limits.upper)};
    problem.objective.value = [=](View t, Span out) { return function(1, t.data(), out.data(), user); };
    if (derivative != nullptr)
      problem.objective.gradient = [=](View t, Span out) {
        return derivative(1, t.data(), out.data(), user);
      };
    return problem;
  }

  Problem problem_;
  Evaluator evaluator_;
  FirstDerivatives first_;
  Point point_;
  Derivatives derivatives_;
  double origin_ = 0;
  double kept_value_ = kNaN;
};

template <class Search>
int guarded_search(const char* function, Search search) {
  return guarded(function, [&] {
    try {
      return search();
    } catch (const Interruption& interruption) {
      return interruption.status;
    }
  });
}

void require_moderate(const char* name, double value) {
  if (!(std::abs(value) < kHuge))
    fail(Fault::argument, name, " = ", value, " is not finite, or is too large");
}

}  // namespace

int cordon_bracket_minimum(cordon_scalar_fn function, void* user, double start, double step, double* lower,
                           double* upper) {
  return guarded_search(__func__, [&] {
    present(lower, "lower");
    present(upper, "upper");
    require_moderate("start", start);
    require_moderate("step", step);
    if (start + step == start) fail(Fault::argument, "step = ", step, " is too short to leave ", start);
    UserLine line(function, nullptr, user);
    line.start_at(start);
    const Interval bracket = bracket_minimum(line, {start, 0}, step, {-kHuge, kHuge});
    if (bracket.lower == -kHuge || bracket.upper == kHuge) return Status::unbounded;
    *lower = bracket.lower;
    *upper = bracket.upper;
    return Status::converged;
  });
}

int cordon_minimize_on_interval(const char* method, cordon_scalar_fn function, cordon_scalar_fn derivative,
                                void* user, double lower, double upper, double tolerance, double* t,
                                double* value) {
  return guarded_search(__func__, [&] {
    const auto kind =
        static_cast<IntervalMethod>(saturated(kIntervalMethod.parse(present(method, "method"))));
    present(t, "t");
    require_moderate("lower", lower);
    require_moderate("upper", upper);
    if (!(tolerance >= 0)) fail(Fault::argument, "tolerance = ", tolerance, " must be at least 0");
    UserLine line(function, derivative, user, {lower, upper});
    const Sample least = minimize_on_interval(line, kind, {lower, upper}, tolerance);
    if (least.value == kInfinity) fail(Fault::start, "the function has no value at any point that was tried");
    *t = least.t;
    offer(value, least.value);
    return Status::converged;
  });
}

int cordon_line_search(const char* rule, cordon_scalar_fn function, cordon_scalar_fn derivative, void* user,
                       double decrease, double curvature, double* length, double* value) {
  return guarded_search(__func__, [&] {
    Options options;
    options.set(kLineSearch, kLineSearch.parse(present(rule, "rule")));
    options.set(kSufficientDecrease, kSufficientDecrease.checked(decrease));
    options.set(kWolfeCurvature, kWolfeCurvature.checked(curvature));
    require_moderate("length", *present(length, "length"));
    if (*length <= 0) fail(Fault::argument, "length = ", *length, " must be positive");
    UserLine line(function, derivative, user, {0, kInfinity});
    line.start_at(0);
    const double slope = line.slope_here();
    if (!(slope < 0)) fail(Fault::start, "the slope at 0 is ", slope, ", and must be negative");
    const auto found = StepRule(step_rule_settings(options)).search(line, {slope, *length}, 0);
    if (!found) return Status::stalled;
    *length = *found;
    offer(value, line.kept_value());
    return Status::converged;
  });
}
