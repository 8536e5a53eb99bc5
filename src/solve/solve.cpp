#include "solve/solve.hpp"

#include "solve/driver.hpp"
#include "solve/findings.hpp"
#include "solve/general_options.hpp"
#include "solve/option_use.hpp"
#include "solve/reason.hpp"
#include "solve/registry.hpp"

namespace cordon {
namespace {

Iterate starting_iterate(const Problem& problem, View start) {
  Iterate iterate{.point = {.x = {start.begin(), start.end()}}};
  problem.bounds.project(iterate.point.x);
  return iterate;
}

// One solve, as its user sees it: the log, the monitor and the result.
class Solve {
 public:
  Solve(const Problem& problem, const Options& options, View start)
      : options_(options),
        method_(Driver::first_method(problem, options)),
        log_(options),
        iterate_(starting_iterate(problem, start)),
        machinery_(problem, iterate_, settings_of(options), observer()),
        context_(machinery_.context),
        driver_(context_, options, log_) {}

  Result finish(std::optional<Experience>* experience) {
    log_.open(context_.problem, method_.name);
    Verdict verdict = driver_.run(method_, experience != nullptr && *experience ? &**experience : nullptr);
    String blame;
    try {
      if (verdict.status == Status::stalled) blame = blame_derivatives(context_);
      if (driver_.records().size() > 1 && is_final(verdict.status) && iterate_.has_derivatives)
        context_.kkt.measure(iterate_);
    } catch (const Interruption& late) {
      verdict = judge_interrupted(context_, late.status);
    }
    Result result = snapshot(verdict.is_of_iterate ? verdict.certificate.stationarity : kNaN);
    result.status = verdict.status;
    result.set("reason", explain(context_, verdict) + blame);
    result.set("unused_options", unused_options());
    const Span is_idle = result.add_array("without_effect", context_.problem.n);
    for (const Index j : verdict.without_effect) is_idle[j] = 1;
    for (const Family& family : registry().families()) {
      if (family.report != nullptr) family.report(context_, options_, result);
    }
    result.set("status", static_cast<Index>(result.status));
    log_.close(context_, result);
    if (experience != nullptr) *experience = driver_.leave_experience();
    return result;
  }

 private:
  static bool is_final(Status status) { return status == Status::converged || status >= Status::stalled; }

  Result snapshot(double stationarity) const {
    Result result;
    report_iterate(context_, !std::isnan(stationarity), result);
    result.set("stationarity", stationarity);
    result.set("method", String(method_.name));
    String parts;
    String stages;
    for (const StageRecord& stage : driver_.records()) {
      const String& own = &stage == &driver_.records().back() ? context_.description : stage.parts;
      parts +=
          stages.empty() ? own : text(", then ", stage.method->name, own.empty() ? "" : text(" (", own, ")"));
      stages += text(stages.empty() ? "" : "\n", describe(stage));
    }
    result.set("parts", std::move(parts));
    result.set("stages", std::move(stages));
    return result;
  }

  String unused_options() const {
    if (options_.sets_only(kGeneralOptions) && !options_.linear_solver) return "";
    List<const Method*> methods{&method_};
    for (const StageRecord& stage : driver_.records()) methods.push_back(stage.method);
    return name_unused(options_, methods);
  }

  Progress::Observer observer() {
    if (!log_.is_wanted() && !options_.monitor) return {};
    return [this](Index iteration, const KktErrors& errors, const Attempt& attempt) {
      const bool is_measurable = iterate_.has_derivatives || std::isfinite(errors.stationarity);
      const Certificate certificate = is_measurable ? context_.certifier.inspect(iterate_)
                                                    : Certificate{kNaN, violation_in_user_units(context_)};
      log_.add(context_, iteration, certificate, attempt);
      if (!options_.monitor) return;
      Result so_far = snapshot(certificate.stationarity);
      so_far.set("radius", attempt.radius);
      so_far.set("step_length", attempt.length);
      so_far.set("ratio", attempt.ratio);
      so_far.set("barrier", attempt.barrier * context_.evaluator.scaling().cost);
      so_far.set("accepted", static_cast<Index>(attempt.accepted));
      run_callback("monitor", [&] { return options_.monitor(so_far); });
    };
  }

  const Options& options_;
  const Method& method_;
  IterationLog log_;
  Iterate iterate_;
  Machinery machinery_;
  Context& context_;
  Driver driver_;
};

Result solve_ordinary(const Problem& problem, const Options& options, const double* start,
                      std::optional<Experience>* experience) {
  if (options[kRoot] && (problem.residuals.size == 0 || problem.objective.is_given() || problem.term ||
                         problem.loss().rivalry() != Rivalry::none)) {
    fail(Fault::option, "root = true needs residuals, and no objective");
  }
  return Solve(problem, options, finite_array("the start x", start, problem.n)).finish(experience);
}

}  // namespace

Machinery::Settings settings_of(const Options& options) {
  return {.tolerances = {options[kTolerance], options[kFeasibilityTolerance]},
          .limits = {options[kMaxIterations], options[kUnboundedBelow],
                     options[kUnboundedBelow] == kUnboundedBelow.initial},
          .budget = {options[kMaxEvaluations], options[kMaxSeconds]},
          .wants_root = options[kRoot],
          .storage = options[kAlgebra],
          .differencing = options[kDifferences]};
}

Result solve(const Problem& problem, const Options& options, const double* start,
             std::optional<Experience>* experience) {
  if (const std::optional<Problem> ordinary = make_ordinary(problem, options[kThreads]))
    return solve_ordinary(*ordinary, options, start, experience);
  return solve_ordinary(problem, options, start, experience);
}

}  // namespace cordon
