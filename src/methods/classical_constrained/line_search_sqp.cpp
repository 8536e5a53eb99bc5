// The remedies for the Maratos effect, by which a nonsmooth merit rejects steps that converge fast.
#include "methods/classical_constrained/line_search_sqp.hpp"

#include "globalization/acceptance.hpp"
#include "methods/classical_constrained/feasible_start.hpp"
#include "methods/classical_constrained/l1_search.hpp"

namespace cordon {
namespace {

// When the whole step fails, the path bends to x + t d + t² (corrected step - d).
class CorrectedSearch final : public L1Search {
 public:
  CorrectedSearch(Context& context, SearchCurvature curvature, bool takes_mean)
      : L1Search(context, curvature),
        takes_mean_(takes_mean),
        bend_(context.problem.n),
        rows_(context.problem.rows()) {}

  Descent propose() override {
    fill(bend_, 0);
    return L1Search::propose();
  }

  double value_at(double t) override {
    const double change = change_on_arc(t);
    const bool fails = change >= kLeastRatio * slope_ + noise() && change < kInfinity;
    return t == 1 && fails && find_bend() ? change_on_arc(1) : change;
  }

 private:
  double change_on_arc(double t) {
    combine(step_, t, direction_, t * t, bend_);
    return local_.try_step(step_) ? change_at_trial() : kInfinity;
  }

  // (12.6.3): the rows move by their error at the trial point.
  bool solve_with_moved_rows() {
    local_.jacobian().apply(direction_, rows_);
    combine(rows_, 1, local_.trial().constraints, -1, rows_);
    program_.linearize(local_.point().x, rows_, local_.jacobian());
    return program_.minimize(hessian(), local_.gradient());
  }

  // Fukushima (1986), (12.6.37): the rows' gradients are their means over the step.
  bool solve_with_mean_gradients() {
    const Derivatives* at_trial = local_.trial_derivatives();
    if (at_trial == nullptr) return false;
    mean_ = local_.jacobian();
    combine(mean_.values(), 0.5, mean_.values(), 0.5, at_trial->constraint_jacobian.values());
    mean_.apply_transposed(multipliers_, change_);
    local_.jacobian().apply_transposed(multipliers_, work_);
    combine(change_, -1, change_, 1, work_);
    add_scaled(change_, 1, local_.gradient());
    program_.linearize(local_.point().x, local_.point().constraints, mean_);
    return program_.minimize(hessian(), change_);
  }

  // A correction that is not small beside the step is not of second order.
  bool find_bend() {
    if (context_.problem.constraints.size == 0) return false;
    if (!(takes_mean_ ? solve_with_mean_gradients() : solve_with_moved_rows())) return false;
    combine(work_, 1, program_.step(), -1, direction_);
    if (!(norm(work_) < norm(direction_))) return false;
    copy(work_, bend_);
    return true;
  }

  bool takes_mean_;
  Vector bend_;
  Vector rows_;
  Matrix mean_;
};

// Chamberlain, Powell, Lemaréchal and Pedersen (1982): after a sufficient decrease the whole step is taken on
// trust, and the run goes back to its best point if a few more steps do not improve on that.
class WatchdogSearch final : public L1Search {
 public:
  WatchdogSearch(Context& context, SearchCurvature curvature)
      : L1Search(context, curvature), best_(context.iterate) {}

  Descent propose() override {
    Descent found = L1Search::propose();
    if (steps_since_best_ == 0) best_slope_ = slope_;
    if (is_relaxed_ && found.slope < 0) found.allowance = kInfinity;
    return found;
  }

  bool accept(double length) override {
    constexpr int kPatience = 4;
    if (!L1Search::accept(length)) return false;
    const double gain = merit_of(best_.point) - merit() + noise();
    is_relaxed_ = gain >= -kLeastRatio * best_slope_;
    if (gain >= 0) {
      best_ = context_.iterate;
      steps_since_best_ = 0;
    } else if (++steps_since_best_ >= kPatience) {
      go_back();
    }
    return true;
  }

  bool restart() override {
    if (steps_since_best_ > 0) go_back();
    return L1Search::restart();
  }

 private:
  void go_back() {
    local_.return_to(best_);
    steps_since_best_ = 0;
    is_relaxed_ = false;
  }

  Iterate best_;
  double best_slope_ = 0;
  int steps_since_best_ = 0;
  bool is_relaxed_ = false;
};

std::unique_ptr<SearchModel> make_sqp(Context& context, SqpVariant variant, SearchCurvature curvature) {
  if (variant >= SqpVariant::lagrange_newton) return make_equality_sqp(context, variant, curvature);
  if (variant == SqpVariant::han_powell) return std::make_unique<L1Search>(context, curvature);
  if (variant == SqpVariant::watchdog) return std::make_unique<WatchdogSearch>(context, curvature);
  return std::make_unique<CorrectedSearch>(context, curvature, variant == SqpVariant::mean_correction);
}

}  // namespace

// A search that ends outside proves nothing, so a first phase then finds the least violation, or a fresh
// start.
void minimize_by_line_search_sqp(Context& context, SqpVariant variant, SearchCurvature curvature,
                                 const StepRuleSettings& step_rule) {
  context.require_derivatives();
  LinearizedProgram program = program_for(context);
  const auto search = [&] {
    estimate_multipliers(context.iterate, context.iterate.derivatives.gradient, program);
    run_line_search(*make_sqp(context, variant, curvature), step_rule, context.progress);
  };
  search();
  const Point& end = context.iterate.point;
  const double tolerance = context.feasibility_tolerance();
  if (context.is_feasible() || context.progress.is_unbounded(end)) return;
  if (move_into_feasible_set(context, tolerance)) search();
}

}  // namespace cordon
