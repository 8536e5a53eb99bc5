#include "methods/classical/newton.hpp"

#include "curvature/exact_curvature.hpp"
#include "linalg/factors/cholesky.hpp"
#include "linalg/factors/factor_updates.hpp"
#include "linalg/factors/indefinite_factor.hpp"
#include "linalg/factors/modified_cholesky.hpp"

namespace cordon {
namespace {

template <class Factor>
Heading newton_heading(const Factor& factor, View gradient, Span direction) {
  assign_scaled(direction, -1, gradient);
  factor.solve(direction);
  return {};
}

class NoRemedy final : public HessianRemedy {
  Heading solve(const SymmetricMatrix& hessian, View gradient, Span direction) override {
    factor_.factor(hessian.dense());
    return newton_heading(factor_, gradient, direction);
  }

  IndefiniteFactor factor_;
};

class GoldsteinPrice final : public HessianRemedy {
  Heading solve(const SymmetricMatrix& hessian, View gradient, Span direction) override {
    constexpr double kLeastCosine = 1e-8;
    cholesky_.attach(hessian);
    if (cholesky_.factor(0)) {
      newton_heading(cholesky_, gradient, direction);
      if (-dot(gradient, direction) >= kLeastCosine * norm(gradient) * norm(direction)) return {};
    }
    assign_scaled(direction, -1, gradient);
    return {.first_length = 0};
  }

  Cholesky cholesky_;
};

class Shifted final : public HessianRemedy {
 public:
  explicit Shifted(const Evaluator& evaluator) : evaluator_(evaluator) {}

 private:
  Heading solve(const SymmetricMatrix& hessian, View gradient, Span direction) override {
    cholesky_.attach(hessian);
    if (!factor(0)) {
      double shift = first_shift(hessian);
      while (shift < kInfinity && !factor(shift)) shift *= 2;
      if (!(shift < kInfinity)) {
        fill(direction, 0);
        return {};
      }
    }
    return newton_heading(cholesky_, gradient, direction);
  }

  bool factor(double shift) {
    evaluator_.check_time();
    return cholesky_.factor(shift);
  }

  // (3.3.5), with a margin since its bounds may be sharp. A sparse matrix has no modified Cholesky factors
  // here, so its shift starts from the diagonal.
  double first_shift(const SymmetricMatrix& hessian) {
    constexpr double kMargin = 1.1;
    constexpr double kLeastShare = 1e-8;
    const SpectrumBounds spectrum = cholesky_.spectrum_bounds();
    const double size = std::max(spectrum.highest, -spectrum.lowest);
    const double least = size > 0 ? kLeastShare * size : 1;
    if (!hessian.is_dense())
      return kMargin * std::max({least, -spectrum.least_diagonal, -std::sqrt(kLeastShare) * spectrum.lowest});
    modified_.factor(hessian.dense());
    return kMargin * std::max(least, std::min(-spectrum.lowest, max_norm(modified_.added())));
  }

  const Evaluator& evaluator_;
  Cholesky cholesky_;
  ModifiedCholesky modified_;
};

class GillMurray final : public HessianRemedy {
  Heading solve(const SymmetricMatrix& hessian, View gradient, Span direction) override {
    factor_.factor(hessian.dense());
    return newton_heading(factor_, gradient, direction);
  }
  bool find_negative_curvature(const SymmetricMatrix& hessian, Span direction) override {
    factor_.factor(hessian.dense());
    return factor_.negative_curvature(direction);
  }

  ModifiedCholesky factor_;
};

class FiaccoMcCormick final : public HessianRemedy {
  Heading solve(const SymmetricMatrix& hessian, View gradient, Span direction) override {
    if (find_negative_curvature(hessian, direction)) return follow(hessian, gradient, direction);
    return has_factors_ ? newton_heading(factor_, gradient, direction) : Heading{};
  }
  bool find_negative_curvature(const SymmetricMatrix& hessian, Span direction) override {
    has_factors_ = factor_.factor(hessian.dense());
    for (Index j = 0; j < hessian.size(); ++j)
      direction[j] = has_factors_ && factor_.factors()(j, j) < 0 ? 1 : 0;
    if (max_norm(direction) == 0) return false;
    solve_lower_transposed(factor_.factors(), Diagonal::unit, direction);
    return true;
  }

  Ldl factor_;
  bool has_factors_ = false;
};

// The remedies that work in the coordinates in which Bunch and Parlett's factors make the Hessian diagonal.
class BunchParlettRemedy : public HessianRemedy {
  bool find_negative_curvature(const SymmetricMatrix& hessian, Span direction) final {
    factor_.factor(hessian.dense(), Pivoting::complete);
    return factor_.negative_curvature(direction);
  }

 protected:
  // `entry` gives each coordinate of the direction from the pivot and the gradient's coordinate.
  template <class Entry>
  void compose(View gradient, Span direction, Entry entry) const {
    copy(gradient, direction);
    factor_.solve_with_factor(direction);
    std::ranges::transform(factor_.eigenvalues(), direction, direction.begin(), entry);
    factor_.solve_with_factor_transposed(direction);
  }

  IndefiniteFactor factor_;
};

// Where the Hessian is not definite, Newton steps in its positive part alternate with steps in the rest.
class FletcherFreeman final : public BunchParlettRemedy {
  Heading solve(const SymmetricMatrix& hessian, View gradient, Span direction) override {
    factor_.factor(hessian.dense(), Pivoting::complete);
    const Inertia inertia = factor_.inertia();
    const double zero = factor_.negligible();
    is_outside_ = inertia.positive < hessian.size() && (!is_outside_ || inertia.positive == 0);
    if (!is_outside_) {
      compose(gradient, direction,
              [&](double pivot, double slope) { return pivot > zero ? -slope / pivot : 0; });
      return {};
    }
    if (inertia.negative == 0) {
      compose(gradient, direction, [&](double pivot, double slope) { return pivot > zero ? 0 : -slope; });
      return {.first_length = 0};
    }
    compose(gradient, direction, [&](double pivot, double /*slope*/) { return pivot < -zero ? 1.0 : 0.0; });
    return follow(hessian, gradient, direction);
  }

  bool is_outside_ = false;
};

// The descent pair of Moré and Sorensen (1979), for the second-order step rules.
class DescentPair final : public BunchParlettRemedy {
 public:
  explicit DescentPair(double power) : power_(power) {}

 private:
  Heading solve(const SymmetricMatrix& hessian, View gradient, Span direction) override {
    factor_.factor(hessian.dense(), Pivoting::complete);
    const double least = factor_.negligible() > 0 ? factor_.negligible() : 1;
    compose(gradient, direction,
            [&](double pivot, double slope) { return -slope / std::max(std::abs(pivot), least); });
    second_.resize(direction.size());
    if (!factor_.negative_curvature(second_)) return {};
    scale(second_, std::sqrt(-std::ranges::min(factor_.eigenvalues())));
    return {.bend = bend_along(hessian, gradient, second_, power_)};
  }

  double power_;
  Vector second_;
};

}  // namespace

// With t for the square of its parameter, the curve (3.5.29) is x + t s + sqrt(t) d.
std::unique_ptr<HessianRemedy> make_remedy(NewtonVariant variant, const Evaluator& evaluator) {
  switch (variant) {
    case NewtonVariant::pure:
      return std::make_unique<NoRemedy>();
    case NewtonVariant::goldstein_price:
      return std::make_unique<GoldsteinPrice>();
    case NewtonVariant::gill_murray:
      return std::make_unique<GillMurray>();
    case NewtonVariant::fiacco_mccormick:
      return std::make_unique<FiaccoMcCormick>();
    case NewtonVariant::fletcher_freeman:
      return std::make_unique<FletcherFreeman>();
    case NewtonVariant::mccormick:
    case NewtonVariant::more_sorensen:
      return std::make_unique<DescentPair>(0.5);
    case NewtonVariant::goldfarb:
      return std::make_unique<DescentPair>(2);
    default:
      return std::make_unique<Shifted>(evaluator);
  }
}

StepRuleKind step_rule_of(NewtonVariant variant) {
  switch (variant) {
    case NewtonVariant::pure:
      return StepRuleKind::none;
    case NewtonVariant::fiacco_mccormick:
      return StepRuleKind::exact;
    case NewtonVariant::mccormick:
    case NewtonVariant::goldfarb:
      return StepRuleKind::armijo;
    case NewtonVariant::more_sorensen:
      return StepRuleKind::wolfe;
    default:
      return StepRuleKind::strong_wolfe;
  }
}

void minimize_by_newton(Context& context, NewtonVariant variant, const StepRuleSettings& step_rule) {
  using enum NewtonVariant;
  const bool may_be_sparse = variant == automatic || variant == goldstein_price || variant == shifted;
  MatrixCurvature curvature(context.evaluator, context.first,
                            may_be_sparse ? context.storage : Storage::dense);
  const auto remedy = make_remedy(
      variant == automatic && curvature.matrix().is_dense() ? gill_murray : variant, context.evaluator);
  NewtonDirection directions(curvature, *remedy);
  minimize_along(context, directions, step_rule);
}

}  // namespace cordon
