#include "solve/driver.hpp"

#include "globalization/acceptance.hpp"
#include "methods/constrained/tangent_constraints.hpp"
#include "solve/families/families.hpp"
#include "solve/families/smooth.hpp"
#include "solve/general_options.hpp"
#include "solve/registry.hpp"
#include "solve/scaling_choice.hpp"

namespace cordon {
namespace {

// A cost that is lower by this share is better by more than a tolerance explains.
constexpr double kClearShare = 1e-6;
// A size that has changed by this factor is outside the moderate range that its unit was chosen for.
constexpr double kFar = 1e3;

// Whether the absolute tests are met.
bool is_stationary(const Verdict& verdict) {
  return !verdict.has_run_away && !std::isnan(verdict.certificate.stationarity) &&
         verdict.certificate.worst.test <= Shortfall::Test::gain;
}

}  // namespace

String describe(const StageRecord& stage) {
  return text(stage.method->name, stage.settings.empty() ? "" : " with ", stage.settings, ", from ",
              stage.origin, stage.cause.empty() ? "" : ", after ", stage.cause);
}

const Method& Driver::first_method(const Problem& problem, const Options& options) {
  const Method* named = options[kMethod] > 0 ? registry().methods()[options[kMethod] - 1] : nullptr;
  if (named != nullptr && takes(*named, problem, options)) return *named;
  const Plan* plan = named == nullptr ? find_plan(problem, options) : nullptr;
  if (plan == nullptr) registry().refuse(named, problem, options);
  return registry().method(plan->stages.front().method);
}

Verdict Driver::run(const Method& first, Experience* earlier) {
  earlier_ = earlier;
  try {
    start(first);
    follow(stages_from(first, context_.problem, options_), options_);
    if (ending_ == kSampled) verdict_ = judge(context_);
  } catch (const Interruption& interruption) {
    unbalance_equations();
    if (!records_.empty()) records_.back().parts = context_.description;
    const bool has_solution = best_.verdict.status == Status::converged;
    if (has_solution && interruption.status != Status::stopped) context_.iterate = best_.iterate;
    verdict_ = judge_interrupted(context_, interruption.status);
  }
  if (yields_to_best_point()) {
    context_.iterate.point = context_.evaluator.best();
    context_.iterate.has_derivatives = false;
    verdict_.is_of_iterate = false;
  }
  return verdict_;
}

// A later stage may have changed the parts, and a method that samples has a resolution in place of a radius.
Experience Driver::leave_experience() {
  Experience experience{std::move(first_scaling_)};
  experience.last_units = context_.evaluator.scaling();
  if (records_.empty() || were_units_revised_ || !records_.back().settings.empty() ||
      records_.back().method->samples)
    return experience;
  experience.method = records_.back().method;
  experience.radius = context_.progress.trusted_radius();
  if (context_.progress.iterations() == 0 && earlier_ != nullptr) experience.radius = earlier_->radius;
  experience.matrix = std::move(context_.learnt);
  return experience;
}

void Driver::start(const Method& first) {
  const Problem& problem = context_.problem;
  Iterate& iterate = context_.iterate;
  context_.evaluator.weigh_residuals(problem.residual_weights);
  if (first.storage != Storage::automatic) context_.first.require(first.storage);
  if (first.takes_blocks != nullptr && context_.storage == Storage::automatic &&
      first.takes_blocks(problem, options_))
    context_.first.require(Storage::blocks);
  if (earlier_ != nullptr) {
    context_.evaluator.offer_warm_start(std::move(earlier_->multipliers));
    if (!earlier_->units.is_identity()) rescale(earlier_->units);
  } else if (Scaling declared{problem.scales}; !declared.is_identity()) {
    std::ranges::transform(declared.variables, declared.variables.begin(), nearest_power_of_two);
    rescale(declared);
  }
  if (!context_.evaluator.evaluate(iterate.point)) {
    if (const auto lost = std::ranges::find_if(iterate.point.x, [](double x) { return std::isnan(x); });
        lost != iterate.point.x.end()) {
      fail(Fault::start, "the start has no nearest point on the manifold of variable ",
           lost - iterate.point.x.begin(), ", counting from 0; is its set zero, or of low rank?");
    }
    fail(Fault::start,
         "the problem has no value at the start: a callback gave NaN, an infinity or CORDON_UNDEFINED",
         blame_groups(problem));
  }
  // A method may yet find derivatives nearby, or else will report that there are none.
  if (!first.keeps_units && (first.samples || context_.first.evaluate(iterate)) && earlier_ == nullptr)
    revise_scaling(!first.samples);
  context_.certifier.observe(iterate);
  first_scaling_ = context_.evaluator.scaling();
}

void Driver::follow(std::span<const Stage> stages, const Options& options) {
  if (std::ranges::any_of(stages, &Stage::restarts)) starts_.push_back({context_.iterate.point});
  const std::size_t start = starts_.size() - 1;
  const Stage& first = stages.front();
  const bool rules_out_nothing = options_[kMethod] == 0 && options_.sets_only(kGeneralOptions);
  for (const Stage& stage : stages) {
    const bool is_first = &stage == &first;
    if (!is_first && (stage.after & ending_) == 0) continue;
    const std::optional<Options> changed = is_first ? options : options_for(stage, first, options);
    if (!changed || (!is_first && !move_to(stage, start))) continue;
    if (stage.method != "auto") {
      // A budget only makes way for a later stage.
      const bool has_successor = std::any_of(&stage + 1, &stages.back() + 1, [&](const Stage& later) {
        return (later.after & kSlow) != 0 && (rules_out_nothing || options_for(later, first, options));
      });
      run_stage(stage, *changed,
                has_successor ? stage.iterations(context_.problem) : std::numeric_limits<Index>::max());
    } else if (context_.first.evaluate(context_.iterate)) {
      revise_scaling(true);
      follow(find_plan(context_.problem, *changed)->stages, *changed);
    }
    if (unbalance_equations()) conclude_run(*records_.back().method, *changed);
    // What follows depends on the best end so far.
    if (best_.ending != kBegun && ending_ != kSampled &&
        (ending_ != kSolved || best_.verdict.status == Status::converged)) {
      remember_end();
      return_to_best_end();
    }
  }
}

// None if the user's options rule the stage out.
std::optional<Options> Driver::options_for(const Stage& stage, const Stage& first,
                                           const Options& options) const {
  if (stage.method == "auto") {
    const std::optional<Options> rest = options_after_sampling(options);
    return rest && find_plan(context_.problem, *rest) != nullptr ? rest : std::nullopt;
  }
  // A method that was asked for by name turns into another only by its own hand-over.
  const Method& method = registry().method(stage.method);
  if (stage.method != first.method &&
      (method.samples ? !options_after_sampling(options) : options[kMethod] > 0))
    return std::nullopt;
  const std::optional<Options> changed = stage.options(options);
  return changed && takes(method, context_.problem, *changed) ? changed : std::nullopt;
}

// False if there is no such place.
bool Driver::move_to(const Stage& stage, std::size_t start) {
  using From = Stage::From;
  const From from = stage.from;
  const bool has_own_units = context_.problem.scales.empty() && !first_scaling_.variables.empty();
  if (from == From::unscaled_start && !has_own_units) return false;
  remember_end();
  if (stage.restarts()) {
    adopt(from == From::unscaled_start ? Scaling() : first_scaling_);
    context_.iterate = starts_[start];
    if (from == From::relative_start)
      rescale(
          choose_scaling(context_, {.scales_variables = context_.problem.scales.empty(), .is_start = true}));
    if (from == From::unscaled_start && context_.first.evaluate(context_.iterate))
      rescale(choose_scaling(context_, {.uses_derivatives = true, .is_start = true}));
    return true;
  }
  return_to_best_end();
  if (from == From::balanced) {
    context_.certifier.observe(context_.iterate);
    rescale(balance_equations(context_));
    if (context_.iterate.has_derivatives) revise_scaling(true);
  }
  return from != From::across_tangents || step_across_tangent_constraints(context_);
}

// Only a root is the same under all weights, so any other end is judged under the user's.
bool Driver::unbalance_equations() {
  if (context_.evaluator.scaling().equations.empty()) return false;
  rescale({.equations = context_.evaluator.scaling().inverse().equations});
  context_.certifier.observe(context_.iterate);
  return true;
}

// A stage runs again from a point that is better than its end, and in new units if it fails in its present
// ones.
void Driver::run_stage(const Stage& stage, const Options& options, Index budget) {
  const Method& method = registry().method(stage.method);
  // Each revision can move a unit by many powers of two, so more are no longer about units.
  constexpr int kMostRuns = 6;
  StageRecord record{&method, stage.settings, "", records_.empty() ? "the start" : stage.origin(),
                     records_.empty() ? "" : describe_endings(ending_)};
  bool has_been_extended = false;
  for (int run = 1;; ++run) {
    // Derivatives that have begun to fail are no fault of the start, so they only cost the stage.
    if (!records_.empty() && !method.samples && !context_.iterate.has_derivatives &&
        !context_.first.evaluate(context_.iterate)) {
      verdict_ = {};
      ending_ = kStuck;
      return;
    }
    records_.push_back(record);
    log_.begin_stage(context_, records_.back());
    begin_run(method, budget);
    method.run(context_, options);
    records_.back().parts = context_.description;
    const bool had_margin = context_.certifier.wants_margin();
    conclude_run(method, options);
    if (run == kMostRuns) return;
    // The floors of rows and of differences follow the units, which a long run may have left far behind.
    const bool floors_follow_units =
        context_.first.differences() != nullptr ||
        verdict_.certificate.violation > context_.certifier.tolerances().feasibility;
    if (rests_on_rounding() && floors_follow_units && (give_up_outgrown_units() || revise_scaling(true))) {
      if (method.samples) return conclude_run(method, options);
      record.origin = "the last end";
      record.cause = "a solution to within the rounding of units that no longer fit";
      continue;
    }
    if (method.samples) return;

    // A slow run makes way for the next stage instead.
    if (ending_ != kSlow && has_seen_better_point() && !std::exchange(has_gone_back_, true)) {
      remember_end();
      context_.iterate = {context_.evaluator.best()};
      record.origin = "the best point";
      record.cause = "a point that was better than the last end";
      continue;
    }
    if (ending_ == kStuck && had_margin && context_.problem.rows() > 0 && context_.is_feasible()) {
      record.origin = "the last end";
      record.cause = "a stall, now without a margin on the constraints";
      continue;
    }
    const bool has_gained = !context_.evaluator.is_better(best_.iterate.point, context_.iterate.point);
    if ((ending_ & (kSlow | kStuck | kInfeasible)) == 0 || !has_gained || !context_.iterate.has_derivatives)
      return;
    if (ending_ == kSlow && (!context_.progress.is_budget_spent() || std::exchange(has_been_extended, true)))
      return;
    remember_end();
    if (!revise_scaling(true)) return;
    record.origin = "the last end";
    record.cause = describe_endings(ending_) + " in units that no longer fit";
  }
}

void Driver::begin_run(const Method& method, Index budget) {
  const bool resumes = earlier_ != nullptr && earlier_->method == &method && records_.size() == 1;
  context_.description.clear();
  context_.learnt = resumes ? std::move(earlier_->matrix) : LearntMatrix();
  context_.learnt.begin_run();
  context_.progress.begin_stage(budget);
  if (resumes) context_.progress.offer_radius(earlier_->radius);
  context_.certifier.observe(context_.iterate);
}

// Samples that are to be handed over are not judged, since that would take differences.
void Driver::conclude_run(const Method& method, const Options& options) {
  const Progress& progress = context_.progress;
  const bool is_final = progress.is_at_root() || progress.is_unbounded(context_.iterate.point);
  if (method.samples && !is_final && !context_.noise.is_present() && options_after_sampling(options)) {
    verdict_ = {};
    ending_ = kSampled;
    return;
  }
  verdict_ = judge(context_);
  // Large numbers that belong to a solution are reached in far fewer steps.
  constexpr Index kLongRun = 200;
  const bool has_crawled =
      has_been_slow_ || (progress.iterations() > kLongRun &&
                         verdict_.certificate.violation > context_.certifier.tolerances().feasibility);
  if (has_crawled && rests_on_rounding() && has_run_away())
    verdict_ = {.certificate = verdict_.certificate, .has_run_away = true};
  has_been_slow_ = has_been_slow_ || progress.is_too_slow();
  ending_ = classify_ending(method);
}

Endings Driver::classify_ending(const Method& method) const {
  const Problem& problem = context_.problem;
  const Status status = verdict_.status;
  // Linear rows that contradict each other anywhere do so everywhere.
  if (status == Status::unbounded || (status == Status::infeasible && problem.constraints.size == 0))
    return kSolved;
  if (context_.certifier.wants_root() && status != Status::converged &&
      max_norm(context_.iterate.point.residuals) * context_.evaluator.scaling().residuals <=
          context_.certifier.tolerances().feasibility &&
      problem.rows() == 0 && problem.loss().is_smooth()) {
    return kNearRoot;
  }
  if (status == Status::converged || status == Status::rootless) {
    // One idle parameter may strand a fit. An objective is level only if all its variables are.
    const Index idle = std::ssize(verdict_.without_effect);
    if (idle == problem.n || (idle > 0 && problem.residuals.size > 0)) return kPlateau;
    return problem.constraints.size > 0 && rests_on_tangent_constraints(context_) ? kDegenerate : kSolved;
  }
  if (method.samples && context_.noise.is_present()) return kNoisy;
  return context_.progress.is_too_slow() ? kSlow : status == Status::infeasible ? kInfeasible : kStuck;
}

// Declared scales come first. So do the user's own units at the start, if an option or a preconditioner
// speaks of them.
bool Driver::revise_scaling(bool uses_derivatives) {
  const Problem& problem = context_.problem;
  const bool is_start = records_.empty();
  const bool keeps_units =
      uses_derivatives && is_start && (options_[kInitialRadius] > 0 || problem.preconditioner);
  const Scaling change =
      choose_scaling(context_, {problem.scales.empty() && !keeps_units, uses_derivatives, is_start});
  if (change.is_identity()) return false;
  rescale(change);
  return true;
}

void Driver::adopt(const Scaling& units) {
  Scaling change = context_.evaluator.scaling().inverse();
  cordon::rescale(change, units);
  if (!change.is_identity()) rescale(change);
}

void Driver::rescale(const Scaling& change) {
  Evaluator& evaluator = context_.evaluator;
  evaluator.rescale(change);
  were_units_revised_ = !records_.empty();
  context_.certifier.rescale(change);
  if (Differences* differences = context_.first.differences()) differences->rescale(change);
  context_.noise.absolute /= change.cost;
  evaluator.convert(context_.iterate, change);
  evaluator.convert(best_.iterate, change);
  for (Iterate& start : starts_) evaluator.convert(start, change);
}

// A sample, or a step that was allowed to climb, may have found a deeper basin than the one that the method
// followed. Among given derivatives and constraints, a lower cost is mostly bought with a slight violation.
bool Driver::has_seen_better_point() const {
  const Point& best = context_.evaluator.best();
  const Point& point = context_.iterate.point;
  if (context_.problem.rows() > 0 && context_.problem.has_first_derivatives()) return false;
  const double least = best_.ending == kBegun ? point.cost : std::min(point.cost, best_.iterate.point.cost);
  return verdict_.status != Status::unbounded && !context_.progress.is_at_root() &&
         best.violation <= point.violation &&
         context_.problem.loss().prefers(best.residuals, point.residuals) &&
         least - best.cost > std::max(kClearShare * std::abs(least), 1e3 * noise_level(least));
}

// Whether the iterate is certified although it fails the absolute tests.
bool Driver::rests_on_rounding() const {
  const Tolerances& tolerances = context_.certifier.tolerances();
  return verdict_.status == Status::converged && !context_.progress.is_at_root() &&
         (verdict_.certificate.violation > tolerances.feasibility ||
          verdict_.certificate.stationarity > tolerances.optimality);
}

// Whether x has grown far beyond its first units.
bool Driver::has_run_away() const {
  Vector growth = context_.iterate.point.x;
  multiply_each(growth, context_.evaluator.scaling().variables);
  divide_each(growth, first_scaling_.variables);
  return max_norm(growth) > kFar;
}

// A run that went far out and came back leaves units that dwarf x. The point alone cannot show that, since x
// may be nearly zero, but the first units can.
bool Driver::give_up_outgrown_units() {
  const Scaling& units = context_.evaluator.scaling();
  bool dwarfs = false;
  for (Index j = 0; j < context_.problem.n; ++j) {
    const double first_unit = first_scaling_.variable(j) / units.variable(j);
    dwarfs = dwarfs || kFar * std::max(std::abs(context_.iterate.point.x[j]), first_unit) < 1;
  }
  if (!dwarfs) return false;
  adopt(first_scaling_);
  revise_scaling(true);
  return true;
}

// Where multipliers are huge, a slight violation buys a lower cost, so an end that is stationary comes first.
// An end under balanced equations is not yet one of the user's problem.
void Driver::remember_end() {
  if (!context_.evaluator.scaling().equations.empty()) return;
  const bool is_same_point = context_.iterate.point.x == best_.iterate.point.x;
  if (best_.ending != kBegun && !is_same_point && !context_.progress.is_at_root()) {
    const bool differ =
        context_.problem.rows() > 0 && is_stationary(verdict_) != is_stationary(best_.verdict);
    if (differ ? is_stationary(best_.verdict)
               : context_.evaluator.is_better(best_.iterate.point, context_.iterate.point))
      return;
  }
  best_ = {context_.iterate, verdict_, ending_, context_.evaluator.scaling()};
}

void Driver::return_to_best_end() {
  adopt(best_.units);
  context_.iterate = best_.iterate;
  verdict_ = best_.verdict;
  ending_ = best_.ending;
}

// A stalled iterate comes with derivatives and multipliers, so it gives way only to a point that is clearly
// better.
bool Driver::yields_to_best_point() const {
  const Point& point = context_.iterate.point;
  const Point& best = context_.evaluator.best();
  const Status status = verdict_.status;
  if (status == Status::converged || status == Status::infeasible || status == Status::unbounded ||
      status == Status::rootless || (context_.problem.rows() > 0 && is_stationary(verdict_)) ||
      !context_.evaluator.is_better(best, point)) {
    return false;
  }
  double bought = 0;  // with the best point's violations
  for (Index i = 0; i < std::ssize(context_.iterate.constraint_multipliers); ++i) {
    bought += std::abs(context_.iterate.constraint_multipliers[i] *
                       context_.evaluator.row_limits().excess(i, best.constraints[i]));
  }
  return status != Status::stalled || (!context_.is_feasible() && best.violation < point.violation / 2) ||
         point.cost - best.cost > kClearShare * std::abs(point.cost) + bought;
}

}  // namespace cordon
