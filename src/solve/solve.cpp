#include "solve/solve.hpp"

#include "solve/findings.hpp"
#include "solve/general_options.hpp"
#include "solve/iteration_log.hpp"
#include "solve/registry.hpp"

namespace cordon {
namespace {

Iterate starting_iterate(const ScaledProblem& scaling, View start) {
  Iterate iterate;
  iterate.point.x.assign(start.begin(), start.end());
  scaling.divide(iterate.point.x);
  scaling.problem().bounds.project(iterate.point.x);
  return iterate;
}

// One solve: the parts that every method shares, and the order in which they act.
class Run {
 public:
  Run(const Problem& problem, const Options& options, View start)
      : options_(options),
        method_(registry().choose(problem, options)),
        scaling_(problem),
        log_(options),
        iterate_(starting_iterate(scaling_, start)),
        evaluator_(scaling_.problem(), {options[kMaxEvaluations], options[kMaxSeconds]},
                   options[kFeasibilityTolerance]),
        first_(evaluator_, options[kAlgebra], options[kDifferences], iterate_.point.x),
        optimality_(evaluator_, first_),
        progress_({options[kTolerance], options[kFeasibilityTolerance], options[kMaxIterations],
                   options[kUnboundedBelow], options[kRoot]},
                  evaluator_, iterate_, observer()),
        context_{scaling_.problem(), evaluator_, first_,           optimality_,
                 progress_,          iterate_,   options[kAlgebra]} {}

  Result finish() {
    log_.open(context_.problem, method_.name);
    Verdict verdict = judge(&Run::run_from_start);
    if (verdict.status == Status::converged && has_sampled_better_point()) {
      verdict = judge(&Run::go_on_from_best);
    }
    Result result = snapshot(verdict.stationarity, !std::isnan(verdict.stationarity));
    result.status = verdict.status;
    result.set("reason", std::move(verdict.reason));
    for (const Family& family : registry().families()) {
      if (family.report != nullptr) family.report(context_, options_, result);
    }
    result.set("status", static_cast<Index>(result.status));
    if (log_.is_wanted()) log_.close(context_, {result.status, verdict.stationarity, result.words("reason")});
    return result;
  }

 private:
  Verdict judge(void (Run::*stage)()) {
    std::optional<Status> interruption;
    try {
      (this->*stage)();
    } catch (const Interruption& thrown) {
      interruption = thrown.status;
    }
    return reach_verdict(context_, interruption);
  }

  void run_from_start() {
    if (!evaluator_.evaluate(iterate_.point)) {
      fail(Fault::start,
           "the problem has no value at the start: a callback gave NaN, an infinity or CORDON_UNDEFINED");
    }
    method_.run(context_, options_);
  }

  // Samples taken to build a model may fall in a deeper basin than the one that the method followed.
  bool has_sampled_better_point() const {
    constexpr double kClearGain = 1e-6;
    const Point& best = evaluator_.best();
    const double cost = iterate_.point.cost;
    return !context_.problem.has_first_derivatives() && best.violation <= iterate_.point.violation &&
           cost - best.cost > kClearGain * std::max(1.0, std::abs(cost));
  }

  void go_on_from_best() {
    iterate_ = {evaluator_.best()};
    progress_.renew_patience();
    if (first_.evaluate(iterate_)) method_.run(context_, options_);
  }

  Result snapshot(double stationarity, bool is_measured) const {
    Result result;
    report_iterate(context_, scaling_, is_measured, result);
    result.set("stationarity", stationarity);
    result.set("method", std::string(method_.name));
    return result;
  }

  Progress::Observer observer() {
    if (!log_.is_wanted() && !options_.monitor) return {};
    return [this](Index iteration, const Standing& standing, const Attempt& attempt) {
      log_.add(context_, iteration, standing, attempt);
      if (!options_.monitor) return;
      if (iterate_.has_derivatives) optimality_.measure(iterate_);
      Result so_far = snapshot(standing.stationarity, iterate_.has_derivatives);
      so_far.set("radius", attempt.radius);
      so_far.set("step_length", attempt.length);
      so_far.set("ratio", attempt.ratio);
      so_far.set("accepted", static_cast<Index>(attempt.accepted));
      run_callback("monitor", [&] { return options_.monitor(so_far); });
    };
  }

  const Options& options_;
  const Method& method_;
  ScaledProblem scaling_;
  IterationLog log_;
  Iterate iterate_;
  Evaluator evaluator_;
  FirstDerivatives first_;
  Optimality optimality_;
  Progress progress_;
  Context context_;
};

}  // namespace

Result solve(const Problem& problem, const Options& options, const double* start) {
  validate(problem);
  if (options[kRoot] && (problem.residuals.size == 0 || problem.objective.is_given())) {
    fail(Fault::option, "root = true needs residuals, and no objective");
  }
  return Run(problem, options, finite_array("the start x", start, problem.n)).finish();
}

}  // namespace cordon
