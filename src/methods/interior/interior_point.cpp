#include "methods/interior/interior_point.hpp"

#include "methods/interior/barrier_restoration.hpp"
#include "methods/interior/direct_step.hpp"
#include "methods/interior/multiplier_watch.hpp"
#include "methods/interior/quadratic_steps.hpp"
#include "methods/shared/multipliers.hpp"

namespace cordon {
namespace {

// Returns the first mu.
double start_inside(BarrierProblem& problem, const InteriorSettings& settings) {
  const double mu = has_warm_start(problem.context().problem) ? problem.start_warm() : problem.start_cold();
  return settings.first_barrier > 0 ? settings.first_barrier : mu;
}

// Takes Newton steps, and restores feasibility where they fail.
class InteriorRun {
 public:
  InteriorRun(BarrierProblem& problem, const InteriorSettings& settings)
      : context_(problem.context()),
        progress_(context_.progress),
        problem_(problem),
        schedule_(problem_, start_inside(problem_, settings)),
        filter_(problem_.merits().infeasibility),
        direct_(problem_, schedule_, filter_) {}

  void run() {
    do {
      while (!progress_.finished(errors()) && iterate()) reset_stagnation_on_gain();
    } while (resume());
  }

 private:
  KktErrors errors() const {
    KktErrors errors = problem_.errors();
    errors.merit = problem_.merits().barrier_cost(schedule_.mu());
    return errors;
  }

  // Most runs need none, and are spared its memory.
  BarrierRestoration& restoration() { return restoration_ ? *restoration_ : restoration_.emplace(problem_); }

  bool is_feasible() const { return context_.is_feasible(); }

  // While mu or the infeasibility falls, however slowly, the merit may well rise.
  void reset_stagnation_on_gain() {
    constexpr double kClearGain = 0.99;
    const auto watch = [&](double value, double& least) {
      if (!(value < kClearGain * least)) return false;
      least = value;
      progress_.reset_stagnation();
      return true;
    };
    watch(schedule_.mu(), least_mu_);
    if (is_feasible() || watch(problem_.merits().infeasibility, least_infeasibility_)) mark_approach();
  }

  double multiplier_size() const { return max_norm(problem_.multipliers()); }
  void mark_approach() { watch_.mark_approach(progress_.iterations(), multiplier_size()); }

  // False when no kind of step gains anything.
  bool iterate() {
    constexpr Index kMostNegligibleSteps = 3;
    const RowShifts::Review shifts = problem_.review_shifts();
    is_over_ = shifts == RowShifts::Review::solved;
    if (is_over_) return false;
    if (shifts == RowShifts::Review::changed) filter_.clear();
    if (watch_.suggest_infeasibility(progress_.iterations(), multiplier_size())) {
      schedule_.hold();
      return fall_back();
    }
    if (!direct_.was_convex() && watch_.feed_on_shifts(multiplier_size())) restart_multipliers();
    if (schedule_.update(direct_.was_convex(), direct_.fraction())) filter_.clear();
    const DirectStep::Outcome outcome = direct_.take();
    if (outcome == DirectStep::Outcome::failed) return fall_back();
    if (outcome == DirectStep::Outcome::jammed) return approach_rows();
    negligible_steps_ = outcome == DirectStep::Outcome::negligible ? negligible_steps_ + 1 : 0;
    return negligible_steps_ < kMostNegligibleSteps || lower_barrier();
  }

  bool fall_back() {
    if (schedule_.is_free()) {
      schedule_.hold();
      filter_.clear();
      if (is_feasible()) return true;
    }
    if (refine_differences()) return true;
    filter_.remember(problem_.merits(), schedule_.mu());
    return start_afresh();
  }

  bool start_afresh() { return is_feasible() ? lower_barrier() : restore(); }

  bool lower_barrier() {
    filter_.clear();
    schedule_.hold();
    return schedule_.lower();
  }

  bool restore() {
    constexpr double kWantedShare = 0.1;
    constexpr Index kMostRestorations = 50;
    // In the end a feasible point is the best that can be had.
    const bool is_last = ++restorations_ >= kMostRestorations;
    // Each has to outdo the last, or Newton's steps and restoration could undo each other for ever.
    restored_to_ = is_last ? 0 : kWantedShare * std::min(restored_to_, problem_.merits().infeasibility);
    is_over_ = !restoration().restore(filter_, schedule_.mu(), restored_to_) || is_last;
    if (!is_over_) restart_multipliers();
    return !is_over_;
  }

  bool approach_rows() {
    schedule_.hold();
    filter_.clear();
    restoration().approach();
    restart_multipliers();
    return true;
  }

  void restart_multipliers() {
    schedule_.restart();
    problem_.barrier().centre_multipliers(schedule_.mu(), 1);
    problem_.estimate_multipliers();
    problem_.curvature().forget();
    direct_.restart();

    least_infeasibility_ = kInfinity;
    mark_approach();
    if (!filter_.allows(problem_.merits(), schedule_.mu())) filter_.clear();
  }

  bool refine_differences() {
    if (!context_.first.refine_differences(context_.iterate)) return false;
    problem_.refresh();
    filter_.clear();
    return true;
  }

  // Called when the run would end. True if there is a way on.
  bool resume() {
    constexpr Index kMostResumptions = 2;
    if (is_over_ || progress_.is_stage_over()) return false;
    progress_.reset_stagnation();
    if (refine_differences()) return true;
    return !progress_.was_certified() && !progress_.is_converged(problem_.errors(), Effort::thorough) &&
           resumptions_++ < kMostResumptions && start_afresh();
  }

  Context& context_;
  Progress& progress_;
  BarrierProblem& problem_;
  BarrierSchedule schedule_;
  BarrierFilter filter_;
  DirectStep direct_;
  MultiplierWatch watch_;

  std::optional<BarrierRestoration> restoration_;
  double least_infeasibility_ = kInfinity;
  double least_mu_ = kInfinity;
  double restored_to_ = kInfinity;

  Index negligible_steps_ = 0;  // in a row
  Index restorations_ = 0;
  Index resumptions_ = 0;
  bool is_over_ = false;
};

}  // namespace

void minimize_by_interior_point(Context& context, const InteriorSettings& settings) {
  require_derivatives_inside(context);
  // A start moves well inside the limits, which would throw away the solution of an earlier run.
  if (const Iterate& given = context.iterate;
      !given.constraint_multipliers.empty() &&
      context.progress.is_converged({given.point.cost, given.point.violation, context.kkt.measure(given)}))
    return;
  BarrierProblem problem(context, settings);
  context.description = text("primal-dual steps, ", problem.curvature().description(),
                             settings.linear_solver != nullptr ? ", the user's linear solver" : "");
  if (settings.first_barrier == 0 && !has_warm_start(context.problem) && solve_as_quadratic_program(problem))
    return;
  context.progress.reset_stagnation();
  InteriorRun(problem, settings).run();
}

}  // namespace cordon
