#include "methods/derivative_free/expansion_step.hpp"
#include "subproblem/composite/step_box.hpp"

namespace cordon {
namespace {

// The composite step of Byrd and Omojokun, as in COBYQA (Ragonneau 2022), with a box for the region. A normal
// step reduces the linearized violation; the whole step minimizes the Lagrangian's model and keeps that gain.
// The programs are posed in units of the radius, with rows and objective of unit size.
class ProgramStep final : public ExpansionStep {
 public:
  ProgramStep(const SearchSpace& space, Merit& merit, const Checkpoint& checkpoint)
      : space_(space),
        merit_(merit),

        n_(space.dimension()),
        nonlinear_(merit.outputs().constraints),
        rows_(DenseMatrix(nonlinear_ + space.rows().rows(), n_)),
        program_(unlimited_, n_, unlimited_, rows_.rows(), checkpoint),
        proximity_(program_.identity()),
        gradient_(n_),
        row_values_(rows_.rows()),
        penalties_(rows_.rows(), kInfinity),
        multipliers_(nonlinear_) {
    fill(Span(penalties_).first(nonlinear_), 1);
    program_.linearize(gradient_, row_values_, rows_);
  }

  void solve(SurrogateExpansion& expansion, double radius, Span step) override {
    fill(step, 0);
    if (!all_finite(expansion.gradients().values()) || !all_finite(expansion.values())) return;
    box_.place(space_.box(), space_.centre(), radius);
    if (nonlinear_ > 0 && expansion.is_at_centre()) estimate_multipliers(expansion, radius);
    linearize(expansion, radius);
    restart_solution();
    if (nonlinear_ > 0) take_normal_step(radius);
    take_whole_step(expansion, radius);
    assign_scaled(step, radius, solution_.x);
    for (Index k = 0; k < n_; ++k) {
      // A bound is met exactly, whatever the rounding in the units.
      if (solution_.x[k] <= lower_[k]) step[k] = box_.lower[k];
      if (solution_.x[k] >= upper_[k]) step[k] = box_.upper[k];
    }
  }

  double length(View step) const override { return max_norm(step); }

 private:
  void restart_solution() {
    solution_.x.assign(n_, 0);
    solution_.activities.clear();
  }

  bool minimize(const SymmetricMatrix& hessian, View penalties = {}) {
    solution_.activities.clear();
    return program_.solve(program_.program(&hessian, gradient_, penalties)) != QpStatus::infeasible;
  }

  void limit_variables(double radius, double share) {
    for (Index k = 0; k < n_; ++k) {
      lower_[k] = std::max(-share, (space_.box().lower(k) - space_.centre()[k]) / radius);
      upper_[k] = std::min(share, (space_.box().upper(k) - space_.centre()[k]) / radius);
    }
  }

  void linearize(const SurrogateExpansion& expansion, double radius) {
    const Box& limits = merit_.problem().constraint_limits;
    DenseMatrix& rows = rows_.dense();
    for (Index i = 0; i < nonlinear_; ++i) {
      const Index output = merit_.outputs().of_constraint(i);
      const View slopes = expansion.gradients().column(output);
      const double weight = merit_.weights()[i];
      const double at_centre = expansion.tangent_at_centre(output);
      for (Index k = 0; k < n_; ++k) rows(i, k) = weight * slopes[k];
      row_lower_[i] = weight * (limits.lower(i) - at_centre) / radius;
      row_upper_[i] = weight * (limits.upper(i) - at_centre) / radius;
    }
    for (Index i = 0; i < space_.rows().rows(); ++i) {
      for (Index k = 0; k < n_; ++k) rows(nonlinear_ + i, k) = space_.rows()(i, k);
      row_lower_[nonlinear_ + i] = space_.row_lower()[i] / radius;
      row_upper_[nonlinear_ + i] = space_.row_upper()[i] / radius;
    }
  }

  // Moves each limit that the solution passes out to it. An equality stays one.
  void relax_to_solution() {
    rows_.apply(solution_.x, row_values_);
    for (Index i = 0; i < nonlinear_; ++i) {
      const bool is_equality = merit_.problem().constraint_limits.is_fixed(i);
      row_lower_[i] = is_equality ? row_values_[i] : std::min(row_lower_[i], row_values_[i]);
      row_upper_[i] = is_equality ? row_values_[i] : std::max(row_upper_[i], row_values_[i]);
    }
  }

  // Least-squares multipliers, of the constraints that a short step of steepest descent runs into. Those of
  // the whole step would be distorted by the region.
  void estimate_multipliers(const SurrogateExpansion& expansion, double radius) {
    linearize(expansion, radius);
    restart_solution();
    relax_to_solution();
    limit_variables(radius, kInfinity);
    copy(expansion.cost_gradient(), gradient_);
    const double slope = normalize(gradient_);

    const bool is_solved = minimize(program_.identity());
    for (Index i = 0; i < nonlinear_; ++i)
      multipliers_[i] = is_solved ? slope * merit_.weights()[i] * solution_.row_multipliers[i] : 0;
    merit_.follow(multipliers_);
  }

  void take_normal_step(double radius) {
    constexpr double kNormalShare = 0.8;
    constexpr double kSlightPull = 1e-3;  // picks the shortest of the steps of least violation
    limit_variables(radius, kNormalShare);
    fill(gradient_, 0);
    fill(proximity_.values(), kSlightPull);
    if (!minimize(proximity_, penalties_)) restart_solution();
    relax_to_solution();
  }

  void take_whole_step(SurrogateExpansion& expansion, double radius) {
    expansion.build_quadratic(multipliers_);
    if (!expansion.normalize_quadratic(radius)) return;
    copy(expansion.gradient(), gradient_);
    scale(expansion.hessian().values(), radius);
    limit_variables(radius, 1);
    if (!minimize(expansion.hessian())) restart_solution();
  }

  const SearchSpace& space_;
  Merit& merit_;

  Index n_;
  Index nonlinear_;
  Matrix rows_;    // of the nonlinear constraints, then of the search space
  Box unlimited_;  // the program's limits are written here
  LinearizedProgram program_;
  const Span lower_ = program_.lower().first(n_);
  const Span upper_ = program_.upper().first(n_);
  const Span row_lower_ = program_.lower().subspan(n_);
  const Span row_upper_ = program_.upper().subspan(n_);
  QpSolution& solution_ = program_.solution();
  SymmetricMatrix proximity_;
  StepBox box_;
  Vector gradient_;

  Vector row_values_;
  Vector penalties_;
  Vector multipliers_;
};

}  // namespace

std::unique_ptr<ExpansionStep> make_program_step(const SearchSpace& space, Merit& merit,
                                                 const Checkpoint& checkpoint) {
  return std::make_unique<ProgramStep>(space, merit, checkpoint);
}

}  // namespace cordon
