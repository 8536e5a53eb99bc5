#include "methods/derivative_free/expansion_step.hpp"
#include "subproblem/composite/composite_subproblem.hpp"
#include "subproblem/composite/step_box.hpp"

namespace cordon {
namespace {

// Hands the expansion to the composite subproblem. That has one penalty and fixed limits, so each side of a
// constraint becomes a row of its own: its weighted excess, which should not pass zero.
class NonsmoothLossStep final : public ExpansionStep {
 public:
  NonsmoothLossStep(SearchSpace& space, Merit& merit, const Checkpoint& checkpoint)
      : space_(space),
        merit_(merit),
        outputs_(merit.outputs()),
        subproblem_(merit.problem().loss(), checkpoint),
        jacobian_(DenseMatrix(outputs_.residuals, space.dimension())),
        sides_(DenseMatrix(2 * (outputs_.constraints + space.rows().rows()), space.dimension())),
        excesses_(sides_.rows()),
        limits_(sides_.rows(), nullptr, excesses_.data()),
        residuals_(outputs_.residuals),
        multipliers_(outputs_.constraints),
        normal_(space.dimension()) {}

  void solve(SurrogateExpansion& expansion, double radius, Span step) override {
    fill(step, 0);
    expansion.build_quadratic(multipliers_, solution_.residual_multipliers);
    if (!all_finite(expansion.gradient()) || !all_finite(expansion.hessian().values()) ||
        !all_finite(expansion.gradients().values()) || !all_finite(expansion.values())) {
      return;
    }
    linearize_residuals(expansion);
    linearize_constraints(expansion);
    if (expansion.is_at_centre()) steer_penalty(expansion);
    box_.place(space_.box(), space_.centre(), radius);
    subproblem_.pose({expansion.gradient(),
                      {{&expansion.hessian()}},
                      &jacobian_,
                      excesses_.empty() ? nullptr : &sides_,
                      &limits_});
    subproblem_.solve({residuals_, excesses_, merit_.penalty(), box_.lower, box_.upper}, solution_);
    for (Index i = 0; i < outputs_.constraints; ++i) {
      const View sides = solution_.constraint_multipliers;
      multipliers_[i] = merit_.weights()[i] * (sides[2 * i] - sides[2 * i + 1]);
    }
    copy(solution_.step, step);
    space_.project(step);
  }

  double length(View step) const override { return max_norm(step); }
  View residual_multipliers() const override { return solution_.residual_multipliers; }

 private:
  void linearize_residuals(const SurrogateExpansion& expansion) {
    for (Index i = 0; i < outputs_.residuals; ++i) {
      const Index output = outputs_.of_residual(i);
      residuals_[i] = expansion.tangent_at_centre(output);
      for (Index k = 0; k < space_.dimension(); ++k)
        jacobian_.dense()(i, k) = expansion.gradients()(k, output);
    }
  }

  void linearize_constraints(const SurrogateExpansion& expansion) {
    constexpr double kWeightOfKeptRows = 1e3;
    const Box& limits = merit_.problem().constraint_limits;
    for (Index i = 0; i < outputs_.constraints; ++i) {
      const Index output = outputs_.of_constraint(i);
      const double value = expansion.tangent_at_centre(output);
      write_sides(i, expansion.gradients().column(output), limits.lower(i) - value, limits.upper(i) - value,
                  merit_.weights()[i]);
    }
    for (Index i = 0; i < space_.rows().rows(); ++i) {
      for (Index k = 0; k < space_.dimension(); ++k) normal_[k] = space_.rows()(i, k);
      const double slope = norm(normal_);
      write_sides(outputs_.constraints + i, normal_, space_.row_lower()[i], space_.row_upper()[i],
                  slope > 0 ? kWeightOfKeptRows / slope : 0);
    }
  }

  // A side without a limit becomes a row of zeros that is always met.
  void write_sides(Index i, View normal, double lower, double upper, double weight) {
    const auto write = [&](Index row, double sign, double limit) {
      const double factor = std::isfinite(limit) ? sign * weight : 0;
      excesses_[row] = factor == 0 ? -1 : -factor * limit;
      for (Index k = 0; k < space_.dimension(); ++k) sides_.dense()(row, k) = factor * normal[k];
    };
    write(2 * i, 1, upper);
    write(2 * i + 1, -1, lower);
  }

  // A penalty that is too small shows as a multiplier of its own size, and so it doubles, within reason.
  void steer_penalty(const SurrogateExpansion& expansion) {
    constexpr double kMostPenaltyPerSlope = 1e6;
    const double slope = norm(expansion.cost_gradient()) + norm(jacobian_.values());
    merit_.follow(multipliers_);
    merit_.confine_penalty(slope, kMostPenaltyPerSlope * slope);
  }

  SearchSpace& space_;
  Merit& merit_;
  const Outputs& outputs_;
  CompositeSubproblem subproblem_;
  Matrix jacobian_;
  Matrix sides_;
  Vector excesses_;
  Box limits_;
  Vector residuals_;
  Vector multipliers_;
  Vector normal_;
  StepBox box_;
  CompositeStep solution_;
};

}  // namespace

std::unique_ptr<ExpansionStep> make_nonsmooth_loss_step(SearchSpace& space, Merit& merit,
                                                        const Checkpoint& checkpoint) {
  return std::make_unique<NonsmoothLossStep>(space, merit, checkpoint);
}

}  // namespace cordon
