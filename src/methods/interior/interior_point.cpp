#include "methods/interior/interior_point.hpp"

#include "methods/interior/barrier_restoration.hpp"
#include "methods/interior/composite_step.hpp"
#include "methods/interior/direct_step.hpp"

namespace cordon {
namespace {

// Returns the first mu.
double start_inside(BarrierProblem& problem, const InteriorSettings& settings) {
  constexpr double kFirstBarrier = 0.1;
  const WarmStart& warm = problem.context().problem.warm_start;
  double mu = kFirstBarrier;
  if (warm.bound_multipliers.empty() && warm.constraint_multipliers.empty() &&
      warm.linear_multipliers.empty()) {
    problem.start_cold();
  } else {
    mu = problem.start_warm();
  }
  return settings.first_barrier > 0 ? settings.first_barrier : mu;
}

class InteriorRun {
 public:
  InteriorRun(Context& context, const InteriorSettings& settings)
      : context_(context),
        progress_(context.progress),
        problem_(context, settings),
        schedule_(problem_, start_inside(problem_, settings)),
        filter_(problem_.merits().infeasibility),
        direct_(problem_, schedule_, filter_),
        composite_(problem_, filter_),
        restoration_(problem_) {
    context.description = text("primal-dual steps, ", problem_.curvature().name());
  }

  void run() {
    do {
      while (!progress_.finished(standing()) && iterate()) {
      }
    } while (reopen());
  }

 private:
  // While the infeasibility falls, however slowly, the cost may well rise.
  Standing standing() {
    constexpr double kClearGain = 0.99;
    if (problem_.merits().infeasibility < kClearGain * least_infeasibility_) {
      least_infeasibility_ = problem_.merits().infeasibility;
      progress_.renew_patience();
    }
    Standing standing = problem_.standing();
    standing.merit = problem_.merits().barrier_cost(schedule_.mu());
    return standing;
  }

  bool is_feasible() const { return problem_.standing().violation <= progress_.goal().feasibility_tolerance; }

  // False when no kind of step gains anything.
  bool iterate() {
    if (schedule_.update()) filter_.clear();
    if (!schedule_.is_free() && schedule_.mu() < least_mu_) {
      least_mu_ = schedule_.mu();
      progress_.renew_patience();
    }
    switch (direct_.take()) {
      case DirectStep::Outcome::taken:
        negligible_steps_ = 0;
        return true;
      case DirectStep::Outcome::negligible:
        return ++negligible_steps_ < 3 || lower_barrier();
      case DirectStep::Outcome::failed:
        break;
    }
    return fall_back();
  }

  bool lower_barrier() {
    filter_.clear();
    schedule_.hold();
    return schedule_.lower();
  }

  bool fall_back() {
    if (schedule_.is_free()) {
      schedule_.hold();
      filter_.clear();
      return true;
    }
    if (sharpen_differences()) return true;
    filter_.remember(problem_.merits(), schedule_.mu());
    const double infeasibility = problem_.merits().infeasibility;
    // If trust-region steps were needed before and feasibility has hardly improved since, they are not
    // enough.
    const bool is_futile = !is_feasible() && infeasibility > 0.5 * infeasibility_at_escape_;
    if (!is_futile) {
      infeasibility_at_escape_ = infeasibility;
      if (composite_.escape(schedule_.mu())) return true;
    }
    return is_feasible() ? lower_barrier() : restore();
  }

  bool restore() {
    constexpr double kWantedShare = 0.1;
    is_infeasible_ =
        !restoration_.restore(filter_, schedule_.mu(), kWantedShare * problem_.merits().infeasibility);
    if (is_infeasible_) return false;
    problem_.barrier().centre_multipliers(schedule_.mu(), 1);
    problem_.estimate_multipliers();
    problem_.curvature().forget();
    infeasibility_at_escape_ = least_infeasibility_ = kInfinity;
    if (!filter_.allows(problem_.merits(), schedule_.mu())) filter_.clear();
    return ++restorations_ < 50;
  }

  bool sharpen_differences() {
    if (!context_.first.sharpen(context_.iterate, problem_.standing().stationarity)) return false;
    problem_.refresh();
    filter_.clear();
    return true;
  }

  // Called when the run would end. True if there is a way on.
  bool reopen() {
    constexpr Index kMostReopenings = 10;
    if (is_infeasible_ || progress_.is_turn_over() || progress_.is_unbounded(problem_.standing()))
      return false;
    progress_.renew_patience();
    if (sharpen_differences()) return true;
    if (progress_.is_reached(problem_.standing()) || reopenings_++ >= kMostReopenings) return false;
    return is_feasible() ? lower_barrier() : restore();
  }

  Context& context_;
  Progress& progress_;
  BarrierProblem problem_;
  BarrierSchedule schedule_;
  BarrierFilter filter_;
  DirectStep direct_;
  CompositeStep composite_;
  BarrierRestoration restoration_;
  double least_infeasibility_ = kInfinity;
  double least_mu_ = kInfinity;
  double infeasibility_at_escape_ = kInfinity;
  Index negligible_steps_ = 0;
  Index restorations_ = 0;
  Index reopenings_ = 0;
  bool is_infeasible_ = false;
};

}  // namespace

void minimize_by_interior_point(Context& context, const InteriorSettings& settings) {
  context.require_derivatives();
  InteriorRun(context, settings).run();
}

}  // namespace cordon
