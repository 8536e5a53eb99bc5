// The driver's changes of units between runs.
#include "solve/driver.hpp"
#include "solve/families/smooth.hpp"
#include "solve/general_options.hpp"
#include "solve/scaling_choice.hpp"

namespace cordon {
namespace {

// A size that has changed by this factor is outside the moderate range that its unit was chosen for.
constexpr double kFar = 1e3;

}  // namespace

// Only a root is the same under all weights, so any other end is judged under the user's.
bool Driver::unbalance_equations() {
  if (context_.evaluator.scaling().equations.empty()) return false;
  rescale({.equations = context_.evaluator.scaling().inverse().equations});
  context_.certifier.observe(context_.iterate);
  return true;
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

// Whether x has grown far beyond its first units.
bool Driver::has_run_away() const {
  Vector growth = context_.iterate.point.x;
  multiply_each(growth, context_.evaluator.scaling().variables);
  divide_each(growth, first_scaling_.variables);
  return max_norm(growth) > kFar;
}

// The same for its present units.
bool Driver::has_outgrown_units() const { return max_norm(context_.iterate.point.x) > kFar; }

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

}  // namespace cordon
