#pragma once

#include <string>

#include "globalization/progress.hpp"
#include "methods/learnt_matrix.hpp"
#include "problem/ordinary_problem.hpp"
#include "subproblem/subproblem.hpp"

namespace cordon {

// Up to this many variables a dense factorization takes about a millisecond, so methods spend algebra to save
// evaluations. Beyond it they do the reverse.
inline constexpr Index kFewVariables = 200;

// The standard deviation of the error in a cost.
struct Noise {
  double absolute = 0;
  double relative = 0;

  bool is_present() const { return absolute > 0 || relative > 0; }
  double at(double cost) const { return absolute + relative * std::abs(cost); }
};

// What a solve lends to a method. The method finds the iterate with its values and improves it in place.
struct Context {
  const Problem& problem;
  Evaluator& evaluator;
  FirstDerivatives& first;
  KktResiduals& kkt;
  Certifier& certifier;
  Progress& progress;
  Iterate& iterate;
  Storage storage;
  // The parts that the method chose, in a few words, for the log and the result.
  String description;
  // As a method has measured it, or was told.
  Noise noise;
  LearntMatrix learnt;
  // Lets a subproblem honour the time limit.
  Checkpoint checkpoint = [this] { evaluator.check_time(); };

  bool has_estimated_units() const {
    return problem.scales.empty() && !evaluator.scaling().variables.empty();
  }
  bool is_feasible() const { return evaluator.is_feasible(iterate.point); }
  // A violation that every row may have.
  double feasibility_tolerance() const {
    return problem.rows() > 0 ? std::ranges::min(evaluator.row_tolerances()) : 0;
  }

  // Evaluates the iterate's derivatives unless it has them. Throws if they are undefined at the start.
  void require_derivatives() {
    if (iterate.has_derivatives || first.evaluate(iterate)) return;
    fail(Fault::start, "the first derivatives are undefined or not finite at the start",
         blame_groups(problem));
  }
};

// Owns what a context lends, but for the iterate, of which only x need be set.
struct Machinery {
  struct Settings {
    Tolerances tolerances;
    RunLimits limits;
    Budget budget;
    bool wants_root = false;
    Storage storage = Storage::automatic;
    Differencing differencing = Differencing::forward;
  };

  Machinery(const Problem& problem, Iterate& iterate, const Settings& settings,
            Progress::Observer observer = {})
      : evaluator(problem, settings.budget, settings.tolerances.feasibility),
        first(evaluator, settings.storage, settings.differencing, iterate.point.x),
        kkt(evaluator, first),
        certifier(evaluator, first, kkt, settings.tolerances, settings.wants_root),
        progress(settings.limits, evaluator, certifier, iterate, std::move(observer)),
        context{evaluator.problem(), evaluator, first, kkt, certifier, progress, iterate, settings.storage} {}

  Evaluator evaluator;
  FirstDerivatives first;
  KktResiduals kkt;
  Certifier certifier;
  Progress progress;
  Context context;
};

}  // namespace cordon
