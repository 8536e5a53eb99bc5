// Feasible methods that step along the active constraints, and then return to them.
#include "linalg/factors/echelon_form.hpp"
#include "methods/classical_constrained/feasible_search.hpp"

namespace cordon {
namespace {

// Vectors over constraints span the bounds, then the rows.
class ProjectingSearch final : public FeasibleSearch {
 public:
  ProjectingSearch(Context& context, FeasibleVariant variant)
      : FeasibleSearch(context, variant < FeasibleVariant::reduced_gradient ? SearchCurvature::secant
                                                                            : SearchCurvature::identity),
        variant_(variant),
        n_(context.problem.n),
        working_(n_ + context.problem.rows()),
        is_basic_(n_),
        rows_(context.problem.rows()),
        position_(n_) {}

 private:
  bool eliminates_variables() const {
    return variant_ == FeasibleVariant::variable_elimination || variant_ == FeasibleVariant::reduced_gradient;
  }
  bool find_direction() override;
  void pose_tangent_limits(bool keeps_distant_limits);
  void choose_basic_variables();
  bool reach(double t) override;
  bool correct(View constraints);
  bool is_on_working_set() const;
  double drift() const override;

  FeasibleVariant variant_;
  Index n_;
  List<Activity> working_;
  List<bool> is_basic_;
  DenseMatrix normals_;
  DenseMatrix null_space_;
  EchelonForm echelon_;
  Vector reduced_;
  Vector rows_;
  Vector position_;
};

// Limits that the iterate is on, to within its tolerance, are taken to pass through it.
void ProjectingSearch::pose_tangent_limits(bool keeps_distant_limits) {
  const double near = 2 * std::max(tolerance(), local_.point().violation);
  program_.linearize(context_.iterate);
  for (double& limit : program_.lower())
    limit = limit >= -near ? 0 : keeps_distant_limits ? limit : -kInfinity;
  for (double& limit : program_.upper()) limit = limit <= near ? 0 : keeps_distant_limits ? limit : kInfinity;
}

// Complete pivoting picks a variable for each working constraint. One at a bound is used only as a last
// resort.
void ProjectingSearch::choose_basic_variables() {
  normals_.resize(std::ssize(working_), n_);
  fill(normals_.values(), 0);
  for (Index j = 0; j < n_; ++j) normals_(j, j) = is_held(working_[j]) ? 1 : 0;
  const Matrix& jacobian = local_.jacobian();
  jacobian.for_each([&](Index i, Index j, Index slot) {
    if (is_held(working_[n_ + i]) && !is_held(working_[j])) normals_(n_ + i, j) = jacobian.values()[slot];
  });
  echelon_.factor(normals_);
  echelon_.null_space(null_space_);
  reduced_.assign(working_.size(), 1);
  echelon_.solve(reduced_, work_);
  for (Index j = 0; j < n_; ++j) is_basic_[j] = work_[j] != 0;
}

// The projection of the gradient onto the cone of feasible directions tells which constraints to keep.
bool ProjectingSearch::find_direction() {
  const bool is_quasi_newton = curvature_ == SearchCurvature::secant && has_learnt_;
  pose_tangent_limits(is_quasi_newton);
  if (!(is_quasi_newton ? program_.minimize(hessian(), local_.gradient())
                        : program_.project(local_.gradient(), gradient_scale_))) {
    return false;
  }
  copy(program_.step(), direction_);
  for (std::size_t k = 0; k < working_.size(); ++k) {
    const Activity activity = program_.solution().activities[k];
    const double limit = activity == Activity::at_lower ? program_.lower()[k] : program_.upper()[k];
    working_[k] = is_held(activity) && limit == 0 ? activity : Activity::inactive;
  }
  if (eliminates_variables()) choose_basic_variables();
  if (variant_ == FeasibleVariant::reduced_gradient) {
    reduced_.resize(null_space_.cols());
    multiply_transposed(null_space_, local_.gradient(), reduced_);
    scale(reduced_, -gradient_scale_);
    multiply(null_space_, reduced_, direction_);
  }
  return true;
}

// (11.2.21) or (11.4.11): one step of the chord method from position_, in the basic variables or of least
// length. It also takes in any other constraint that the step has crossed, with all variables if it must.
bool ProjectingSearch::correct(View constraints) {
  for (const bool holds_nonbasic : {eliminates_variables(), false}) {
    program_.linearize(position_, constraints, local_.jacobian());
    const Span lower = program_.lower();
    const Span upper = program_.upper();
    for (Index k = 0; k < std::ssize(working_) && variant_ != FeasibleVariant::calamai_more; ++k) {
      if (working_[k] == Activity::at_lower) upper[k] = lower[k];
      if (working_[k] == Activity::at_upper) lower[k] = upper[k];
      if (holds_nonbasic && k < n_ && !is_basic_[k])
        lower[k] = upper[k] = std::clamp(0.0, lower[k], upper[k]);
    }
    if (!program_.project()) continue;
    add_scaled(position_, 1, program_.step());
    return true;
  }
  return false;
}

bool ProjectingSearch::is_on_working_set() const {
  for (Index i = 0; i < context_.problem.constraints.size; ++i) {
    const double side = working_[n_ + i] == Activity::at_lower ? -1 : 1;
    const double room = context_.evaluator.row_limits().room(i, local_.trial().constraints[i], side);
    if (is_held(working_[n_ + i]) && room > tolerance()) return false;
  }
  return is_trial_feasible();
}

// The first correction needs no evaluation, and is all that linear rows need.
bool ProjectingSearch::reach(double t) {
  constexpr int kMostCorrections = 12;
  constexpr double kSlowestContraction = 0.5;
  assign_scaled(step_, t, variant_ == FeasibleVariant::calamai_more ? local_.gradient() : direction_);
  if (variant_ == FeasibleVariant::calamai_more) scale(step_, -gradient_scale_);
  combine(position_, 1, local_.point().x, 1, step_);
  copy(local_.linearized(step_), rows_);
  double last_correction = kInfinity;
  for (int count = 0; count < kMostCorrections && correct(rows_); ++count) {
    const double correction = norm(program_.step());
    if (correction > kSlowestContraction * last_correction) break;
    if (count > 0) last_correction = correction;
    combine(step_, 1, position_, -1, local_.point().x);
    if (!local_.try_step(step_)) break;
    if (is_on_working_set()) return true;
    copy(local_.trial().constraints, rows_);
  }
  return false;
}

double ProjectingSearch::drift() const {
  double sum = 0;
  for (Index i = 0; i < std::ssize(multipliers_) && variant_ != FeasibleVariant::calamai_more; ++i) {
    if (is_held(working_[n_ + i]))
      sum -= multipliers_[i] * (local_.trial().constraints[i] - local_.point().constraints[i]);
  }
  return sum;
}

}  // namespace

std::unique_ptr<FeasibleSearch> make_projecting_search(Context& context, FeasibleVariant variant) {
  return std::make_unique<ProjectingSearch>(context, variant);
}

}  // namespace cordon
