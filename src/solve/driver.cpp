#include "solve/driver.hpp"

#include "methods/constrained/tangent_constraints.hpp"
#include "solve/families/families.hpp"
#include "solve/families/smooth.hpp"
#include "solve/general_options.hpp"
#include "solve/registry.hpp"
#include "solve/scaling_choice.hpp"

namespace cordon {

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
      is_confirming_ = true;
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
    if (ending_ == kStuck && had_margin && !verdict_.has_run_away && context_.problem.rows() > 0 &&
        context_.is_feasible()) {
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

}  // namespace cordon
