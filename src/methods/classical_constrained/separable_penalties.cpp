// The cost plus a function of each row's value, and for a barrier of each variable too.
#include "curvature/exact_curvature.hpp"
#include "methods/classical/newton.hpp"
#include "methods/classical_constrained/penalties.hpp"
#include "methods/shared/multipliers.hpp"

namespace cordon {
namespace {

struct Term {
  double value = 0;
  double slope = 0;
  double curvature = 0;
};

class SeparablePenalty : public SmoothPenalty {
 protected:
  SeparablePenalty(Context& context, double weight)
      : SmoothPenalty(context, weight, true),
        lagrangian_(context.evaluator, context.first, Storage::dense),
        slopes_(context.problem.rows()),
        curvatures_(slopes_.size()),
        row_(context.problem.n) {}

  virtual Term row_term(Index i, double value) const = 0;
  virtual Term bound_term(Index /*j*/, double /*x*/) const { return {}; }

  const Box& row_limits() const { return context_.evaluator.row_limits(); }
  Index rows() const { return context_.problem.rows(); }

 private:
  double value() final {
    double sum = probe_.point.cost;
    for (Index i = 0; i < rows(); ++i) sum += row_term(i, probe_.point.constraints[i]).value;
    for (Index j = 0; j < context_.problem.n; ++j) sum += bound_term(j, probe_.point.x[j]).value;
    return sum;
  }

  // The slopes of the terms act as multipliers.
  Weights weights() {
    for (Index i = 0; i < rows(); ++i) slopes_[i] = row_term(i, probe_.point.constraints[i]).slope;
    return {.constraints = slopes_};
  }

  bool gradient(Span out) final {
    if (!context_.first.weighted_gradient(probe_.point.x, probe_.derivatives, weights(), out)) return false;
    for (Index j = 0; j < context_.problem.n; ++j) out[j] += bound_term(j, probe_.point.x[j]).slope;
    return true;
  }

  // The curvature of a row that has just become feasible fades, or else steps would bounce on and off its
  // limit.
  bool hessian(Span by_columns) final {
    constexpr double kFading = 0.1;
    lagrangian_.evaluate(probe_, weights());
    lagrangian_.matrix().copy_to(sum_);
    if (rows() > 0) probe_.derivatives.constraint_jacobian.copy_to(jacobian_);
    for (Index i = 0; i < rows(); ++i) {
      for (Index j = 0; j < context_.problem.n; ++j) row_[j] = jacobian_(i, j);
      const double curvature = row_term(i, probe_.point.constraints[i]).curvature;
      curvatures_[i] = curvature > 0 ? curvature : kFading * curvatures_[i];
      add_outer_product(sum_, curvatures_[i], row_);
    }
    for (Index j = 0; j < context_.problem.n; ++j) sum_(j, j) += bound_term(j, probe_.point.x[j]).curvature;
    mirror_lower(sum_);
    copy(sum_.values(), by_columns);
    return true;
  }

  HessianMatrix lagrangian_;
  Vector slopes_;
  Vector curvatures_;
  Vector row_;
  DenseMatrix jacobian_;
  DenseMatrix sum_;
};

// weight / 2 times the squared distance of a value from its limits.
Term squared_excess(const Box& limits, Index i, double value, double weight) {
  const double excess = limits.excess(i, value);
  return {weight * square(excess) / 2, weight * excess, excess != 0 || limits.is_fixed(i) ? weight : 0};
}

// Courant (1943).
class QuadraticPenalty final : public SeparablePenalty {
 public:
  QuadraticPenalty(Context& context, double weight) : SeparablePenalty(context, weight) {}

 private:
  Term row_term(Index i, double value) const override {
    return squared_excess(row_limits(), i, value, 2 * weight_);
  }
};

// Hestenes (1969), Powell (1969) and Rockafellar (1973): a quadratic penalty on rows that their multipliers
// shift.
class AugmentedLagrangian final : public SeparablePenalty {
 public:
  AugmentedLagrangian(Context& context, double weight)
      : SeparablePenalty(context, weight),
        multipliers_(warm_row_multipliers(context.problem)),
        weights_(rows(), weight),
        errors_(rows(), kInfinity) {}

 private:
  Term row_term(Index i, double value) const override {
    return squared_excess(row_limits(), i, value + multipliers_[i] / weights_[i], weights_[i]);
  }

  // (10.4.7) to (10.4.13). A row's error is the change of its shift, which covers complementarity too.
  void tighten() override {
    constexpr double kEnoughProgress = 0.25;
    const double negligible = kEnoughProgress * context_.feasibility_tolerance();
    for (Index i = 0; i < rows(); ++i) {
      const double multiplier = row_term(i, context_.iterate.point.constraints[i]).slope;
      const double error = std::abs(multiplier - multipliers_[i]) / weights_[i];
      multipliers_[i] = multiplier;
      if (error > std::max(negligible, kEnoughProgress * errors_[i])) weights_[i] *= kGrowth;
      errors_[i] = error;
      weight_ = std::max(weight_, weights_[i]);
    }
  }

  void raise_weight() override {
    scale(weights_, kGrowth);
    weight_ *= kGrowth;
  }

  Vector multipliers_;
  Vector weights_;
  Vector errors_;
};

// Fiacco and McCormick (1968). Equalities, which have no inside, take a quadratic penalty as they do there.
class BarrierPenalty final : public SeparablePenalty, DirectionRule {
 public:
  BarrierPenalty(Context& context, PenaltyKind kind, double weight)
      : SeparablePenalty(context, weight), kind_(kind), rates_(rows()) {}

 private:
  Term barrier(const Box& limits, Index k, double value) const {
    Term sum;
    for (const double side : {-1.0, 1.0}) {
      const double room = limits.room(k, value, side);
      if (room <= 0) return {kNaN};
      if (room == kInfinity) continue;
      const bool is_inverse = kind_ == PenaltyKind::inverse_barrier;
      sum.value += (is_inverse ? 1 / room : -std::log(room)) / weight_;
      sum.slope += side / (is_inverse ? square(room) : room) / weight_;
      sum.curvature += (is_inverse ? 2 / room : 1) / square(room) / weight_;
    }
    return sum;
  }
  Term row_term(Index i, double value) const override {
    if (!row_limits().is_fixed(i)) return barrier(row_limits(), i, value);
    return squared_excess(row_limits(), i, value, sharpness());
  }
  Term bound_term(Index j, double x) const override {
    return context_.problem.bounds.is_fixed(j) ? Term{} : barrier(context_.problem.bounds, j, x);
  }

  // The inverse barrier keeps a distance of 1 / sqrt(weight).
  double sharpness() const override {
    return kind_ == PenaltyKind::inverse_barrier ? std::sqrt(weight_) : weight_;
  }

  void descend(Context& inner) override {
    MatrixCurvature curvature(inner.evaluator, inner.first, Storage::dense);
    const auto remedy = make_remedy(NewtonVariant::gill_murray, inner.evaluator);
    NewtonDirection newton(curvature, *remedy);
    newton_ = &newton;
    inner_progress_ = &inner.progress;
    minimize_along(inner, *this, {StepRuleKind::backtracking});
  }

  // (10.3.41): Newton's step, cut short of the linearized limits.
  Heading propose(const Position& position, Span direction) override {
    constexpr double kShareOfRoom = 0.9;
    Heading heading = newton_->propose(position, direction);
    const auto shorten = [&](const Box& limits, View values, View rates) {
      for (Index k = 0; k < std::ssize(values); ++k) {
        if (limits.is_fixed(k)) continue;
        const double longest = kShareOfRoom * limits.room(k, values[k], rates[k]) / std::abs(rates[k]);
        heading.first_length = std::min(heading.first_length, longest);
      }
    };
    if (rows() > 0) probe_.derivatives.constraint_jacobian.apply(direction, rates_);
    shorten(context_.problem.bounds, probe_.point.x, direction);
    shorten(row_limits(), probe_.point.constraints, rates_);
    return heading;
  }

  // The inexact method passes on after the first whole step whose Newton decrement is small. To pass on after
  // any step, as the book does, jams the iterates against the boundary.
  void learn(const Move& move) override {
    constexpr double kSmallDecrement = 0.1;
    const bool is_near = move.length == 1 && -move.old_slope * weight_ < kSmallDecrement;
    if (kind_ == PenaltyKind::inexact_barrier && is_near) inner_progress_->begin_stage(1);
  }

  PenaltyKind kind_;
  NewtonDirection* newton_ = nullptr;  // these two last for one descent
  Progress* inner_progress_ = nullptr;
  Vector rates_;
};

}  // namespace

std::unique_ptr<PenaltyFunction> make_separable_penalty(Context& context, PenaltyKind kind, double weight) {
  if (is_barrier(kind)) return std::make_unique<BarrierPenalty>(context, kind, weight);
  if (kind == PenaltyKind::quadratic) return std::make_unique<QuadraticPenalty>(context, weight);
  return std::make_unique<AugmentedLagrangian>(context, weight);
}

}  // namespace cordon
