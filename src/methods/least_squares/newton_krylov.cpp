#include "methods/least_squares/newton_krylov.hpp"

#include <deque>

#include "globalization/trust_region_loop.hpp"
#include "linalg/conjugate_residuals.hpp"
#include "methods/shared/futile_steps.hpp"

namespace cordon {
namespace {

// The work of a step grows with the square of this.
constexpr Index kKrylovDimension = 100;

// The region cuts the Newton step short, without turning it.
class NewtonKrylovModel final : public Model {
 public:
  NewtonKrylovModel(Context& context, Index memory)
      : context_(context),
        n_(context.problem.n),
        memory_(memory),
        space_(n_, kKrylovDimension + memory),
        newton_(n_),
        remainder_(n_),
        trial_{.x = Vector(n_)} {
    context.iterate.has_derivatives = false;
    if (is_near_root()) size_equations();
  }

  KktErrors errors() override { return {point().cost, 0, kNaN}; }
  double merit() const override { return point().cost; }
  double first_radius() override { return find_direction() ? norm(newton_) : 0; }

  // With d = J newton, the model is |r + t d|^2 / 2, and r'd = -d'd since d is a projection of -r.
  Step propose(double radius) override {
    constexpr double kLeastShare = 1e-6;  // of the cost: a step that gains less needs a better direction
    if (!(radius > 0) || !find_direction()) return {};
    const double length = norm(newton_);
    const double explained = 2 * point().cost - dot(remainder_, remainder_);
    share_ = std::min(1.0, radius / length);
    const double decrease = explained * share_ * (1 - share_ / 2);
    if (decrease <= kLeastShare * point().cost || is_void(context_, newton_)) return {};
    return {.length = share_ * length,
            .decrease = decrease,
            .on_boundary = share_ < 1,
            .slope = -share_ * explained};
  }

  double try_step(double fraction) override {
    combine(trial_.x, 1, point().x, fraction * share_, newton_);
    return context_.evaluator.evaluate(trial_) ? point().cost - trial_.cost : -kInfinity;
  }

  // The forcing term is the second of Eisenstat and Walker (1996). Differences limit it below.
  bool accept() override {
    constexpr double kLeastForcing = 1e-5;
    forcing_ = std::clamp(0.9 * trial_.cost / point().cost, kLeastForcing, kLargestForcing);
    swap(context_.iterate.point, trial_);
    earlier_steps_.push_front(newton_);
    earlier_steps_.resize(std::min(std::ssize(earlier_steps_), memory_));
    has_direction_ = false;
    if (is_near_root()) size_equations();
    return true;
  }

  // Among large terms, what is left may be rounding.
  bool refine() override {
    if (!is_near_root()) size_equations();
    context_.certifier.observe(context_.iterate);
    return false;
  }

 private:
  static constexpr double kLargestForcing = 0.1;

  const Point& point() const { return context_.iterate.point; }

  bool is_near_root() const {
    return max_norm(point().residuals) * context_.evaluator.scaling().residuals <=
           context_.certifier.tolerances().feasibility;
  }

  bool multiply(View v, Span out) {
    const VectorFunction& equations = context_.problem.residuals;
    if (equations.has_only_products())
      return context_.evaluator.jacobian_product(equations, point().x, Transpose::no, v, out);
    const double h = std::sqrt(kEpsilon) * std::max(1.0, max_norm(point().x)) / max_norm(v);
    combine(trial_.x, 1, point().x, h, v);
    if (!all_finite(trial_.x) || !context_.evaluator.evaluate(trial_)) return false;
    combine(out, 1 / h, trial_.residuals, -1 / h, point().residuals);
    return true;
  }

  // The product with x under random signs shows the size of each equation's terms, unless they happen to
  // cancel, as they seldom do twice.
  void size_equations() {
    Vector signs(2 * n_);
    Vector terms(n_);
    fill_scrambled(signs);
    for (const Span v : {Span(signs).first(n_), Span(signs).last(n_)}) {
      multiply_each(v, point().x);
      if (max_norm(v) == 0 || !multiply(v, remainder_)) continue;
      for (Index i = 0; i < n_; ++i) terms[i] = std::max(terms[i], std::abs(remainder_[i]));
    }
    context_.certifier.take_equation_terms(std::move(terms));
  }

  bool extend(View source, bool is_preconditioned) {
    return space_.extend(
        [&](Span direction, Span image) {
          if (!is_preconditioned || !context_.evaluator.precondition(point().x, source, direction))
            copy(source, direction);
          return multiply(direction, image);
        },
        newton_, remainder_);
  }

  // The remainder and the last image both extend the Krylov space. The first keeps its basis well
  // conditioned while it falls fast, and the second while it does not (Jiránek and Rozložník 2010).
  bool find_direction() {
    constexpr double kFastFall = 0.9;
    if (std::exchange(has_direction_, true)) return space_.count() > 0;
    space_.clear();
    fill(newton_, 0);
    assign_scaled(remainder_, -1, point().residuals);
    const double wanted = forcing_ * norm(remainder_);
    for (double before = kInfinity;
         space_.count() < std::min(n_, kKrylovDimension) && norm(remainder_) > wanted;) {
      const bool fell_fast = norm(remainder_) < kFastFall * std::exchange(before, norm(remainder_));
      if (!extend(fell_fast ? remainder_ : space_.last_image(),
                  static_cast<bool>(context_.problem.preconditioner)))
        break;
    }
    for (const Vector& step : earlier_steps_) {
      if (norm(remainder_) > wanted && space_.count() < n_) extend(step, false);
    }
    return space_.count() > 0;
  }

  Context& context_;
  Index n_;
  Index memory_;
  ConjugateResiduals space_;
  Vector newton_;
  Vector remainder_;  // -r - J newton
  std::deque<Vector> earlier_steps_;
  Point trial_;
  double forcing_ = kLargestForcing;
  double share_ = 1;  // of the Newton step that was proposed
  bool has_direction_ = false;
};

}  // namespace

void solve_by_newton_krylov(Context& context, Index memory) {
  NewtonKrylovModel model(context, memory);
  ClassicalRadius region;
  MonotoneAcceptance acceptance;
  run_trust_region(model, region, acceptance, context.progress);
}

}  // namespace cordon
