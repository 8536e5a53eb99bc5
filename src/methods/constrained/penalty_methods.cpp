#include "methods/constrained/penalty_methods.hpp"

#include "methods/constrained/linearized_equalities.hpp"
#include "methods/shared/penalty_steering.hpp"

namespace cordon {
namespace {

// The share of the radius that a step towards feasibility may use: (13.3.13).
constexpr double kNormalShare = 0.5;

double feasible_fraction(double length, double radius) {
  return std::min(1.0, kNormalShare * radius / length);
}

class ExactPenaltyModel final : public PenaltyModel {
 public:
  ExactPenaltyModel(LocalProblem& local, double first_radius, PenaltyNorm norm)
      : PenaltyModel(local, first_radius), norm_(norm) {}

 private:
  double violation(View constraints) const override {
    if (norm_ == PenaltyNorm::sum) return local_.violation(constraints);
    double largest = 0;
    for (Index i = 0; i < std::ssize(constraints); ++i) {
      largest = std::max(largest, std::abs(local_.excess(i, constraints)));
    }
    return largest;
  }

  PenalizedStep solve(double radius) {
    program_.solve({&local_.hessian(), local_.gradient(), radius, penalty_, norm_});
    if (!(predict() > 0)) program_.solve_cold();
    return {violation(local_.linearized(step())), predict()};
  }

  Step find_step(double radius) override {
    const PresentViolation present{violation(local_.point().constraints), local_.negligible_violation()};
    bool is_stuck = false;
    const auto least_violation = [&] {
      program_.solve({.radius = radius, .penalty = 1, .norm = norm_});
      const double gain = feasibility_gain();
      is_stuck = gain <= present.negligible && !local_.is_feasible();
      solve(radius);
      return present.size - gain;
    };
    steer_penalty(present, solve(radius), penalty_, least_violation, [&] {
      local_.context().progress.reset_stagnation();
      return solve(radius);
    });
    return is_stuck || is_last(step(), program_.multipliers()) ? Step{} : program_.describe(predict());
  }

  PenaltyNorm norm_;
};

class RelaxedRowsModel final : public PenaltyModel {
 public:
  using PenaltyModel::PenaltyModel;

 private:
  // By convexity, the same fraction of the shortest feasible step meets the relaxed rows.
  Step find_step(double radius) override {
    if (program_.solve({.hessian = &program_.identity()}) != QpStatus::optimal) return {};
    const double fraction = feasible_fraction(max_norm(step()), radius);
    relaxed_ = local_.point().constraints;
    for (Index i = 0; i < std::ssize(relaxed_); ++i)
      relaxed_[i] -= (1 - fraction) * local_.excess(i, relaxed_);
    program_.solve({.hessian = &local_.hessian(),
                    .gradient = local_.gradient(),
                    .radius = radius,
                    .constraints = relaxed_});
    cover_cost_of_feasibility();
    if (!(predict() > 0)) program_.solve_cold();
    if (is_last(step(), program_.multipliers())) return {};
    Step result = program_.describe(predict());
    result.on_boundary = result.on_boundary || fraction < 1;
    return result;
  }

  Vector relaxed_;
};

class NullSpaceModel final : public PenaltyModel {
 public:
  NullSpaceModel(LocalProblem& local, double first_radius)
      : PenaltyModel(local, first_radius), step_(local.point().x.size()), correction_(step_.size()) {}

  bool correct() override {
    if (!local_.trial().has_value()) return false;
    error_ = local_.trial().constraints;
    add_scaled(error_, -1, local_.linearized(step_));
    here_.equations().inverse().solve(error_, correction_);
    if (norm(correction_) > kNormalShare * norm(step_)) return false;
    add_scaled(step_, -1, correction_);
    return true;
  }

  bool accept() override { return local_.accept(local_.multipliers()); }

 private:
  View step() const override { return step_; }

  Step find_step(double radius) override {
    here_.pose_at_iterate(local_);
    LinearEquations& equations = here_.equations();
    const double fraction = feasible_fraction(equations.minimize_residual(kInfinity, step_).length, radius);
    scale(step_, fraction);
    if (!local_.is_feasible() && !(feasibility_gain() > 0)) return {};
    const double multiplier = equations.add_tangential_step(local_.model(), radius, step_);
    if (is_last(step_, here_.multipliers())) return {};
    cover_cost_of_feasibility();
    return {norm(step_), predict(), multiplier, fraction < 1 || multiplier > 0};
  }

  LinearizedEqualities here_;
  Vector step_;
  Vector correction_;
  Vector error_;
};

}  // namespace

void minimize_exact_penalty(LocalProblem& local, double first_radius, MaratosGuard guard, PenaltyNorm norm) {
  ExactPenaltyModel(local, first_radius, norm).minimize(guard);
}

void minimize_with_relaxed_rows(LocalProblem& local, double first_radius, MaratosGuard guard) {
  RelaxedRowsModel(local, first_radius).minimize(guard);
}

void minimize_in_null_space(LocalProblem& local, double first_radius, MaratosGuard guard) {
  NullSpaceModel(local, first_radius).minimize(guard);
}

}  // namespace cordon
