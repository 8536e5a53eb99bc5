#include "methods/classical_constrained/l1_search.hpp"

#include "methods/classical_constrained/penalties.hpp"

namespace cordon {
namespace {

// The steps of the QP with elastic rows descend on the penalty with those weights, whatever they are.
class FixedWeightSearch final : public L1Search {
 public:
  explicit FixedWeightSearch(Context& context) : L1Search(context, SearchCurvature::secant) {}

  void start(double weight) {
    fill(weights_, weight);
    local_.return_to(context_.iterate);
  }
  KktErrors errors() override {
    KktErrors errors = L1Search::errors();
    errors.cost = merit();
    return errors;
  }

 private:
  bool find_direction() override { return solve_with_elastic_rows(); }
};

class L1Penalty final : public PenaltyFunction {
 public:
  L1Penalty(Context& context, double weight) : PenaltyFunction(weight), context_(context), search_(context) {}

  void minimize() override {
    search_.start(weight_);
    Progress inner(inner_settings(context_).limits, context_.evaluator, context_.certifier, context_.iterate,
                   {});
    try {
      run_line_search(search_, {StepRuleKind::backtracking}, inner);
    } catch (const Interruption& interruption) {
      if (interruption.status != Status::iteration_limit) throw;
    }
  }

 private:
  Context& context_;
  FixedWeightSearch search_;
};

}  // namespace

double L1Search::penalty(View constraints) const {
  double sum = 0;
  for (Index i = 0; i < std::ssize(weights_); ++i)
    sum += weights_[i] * std::abs(local_.excess(i, constraints));
  return sum;
}

double L1Search::change_at_trial() const {
  return (local_.trial().cost - local_.point().cost) +
         (penalty(local_.trial().constraints) - penalty(local_.point().constraints));
}

// (12.2.31), with a margin that makes the descent strict.
void L1Search::follow_multipliers() {
  constexpr double kMargin = 1.1;
  for (Index i = 0; i < std::ssize(weights_); ++i) {
    const double needed = kMargin * std::abs(multipliers_[i]);
    weights_[i] = std::max(needed, (weights_[i] + needed) / 2);
  }
}

bool L1Search::solve_with_elastic_rows() {
  program_.linearize(context_.iterate);
  if (!program_.minimize(hessian(), local_.gradient(), weights_)) return false;
  copy(program_.step(), direction_);
  copy(program_.multipliers(), multipliers_);
  return true;
}

// Linearized rows that contradict each other are made elastic, with weights that grow while that lasts.
bool L1Search::find_direction() {
  constexpr double kGrowth = 10;
  constexpr double kLargestRatio = 1e10;
  program_.linearize(context_.iterate);
  if (!program_.minimize(hessian(), local_.gradient())) {
    const double slope = std::max(1.0, max_norm(local_.gradient()));
    if (local_.is_feasible()) return false;
    fill(weights_, std::min(kGrowth * std::max(slope, max_norm(weights_)), kLargestRatio * slope));
    return solve_with_elastic_rows();
  }
  copy(program_.step(), direction_);
  copy(program_.multipliers(), multipliers_);
  follow_multipliers();
  return true;
}

// A step so short that its slope is rounding is taken on trust.
Descent L1Search::propose() {
  if (!find_direction() || local_.is_solved_with(multipliers_)) return {};
  slope_ = dot(local_.gradient(), direction_) + penalty(local_.linearized(direction_)) -
           penalty(local_.point().constraints);
  Descent found = descent(std::abs(slope_) <= noise() ? -noise() : slope_);
  found.allowance = noise();
  return found;
}

std::unique_ptr<PenaltyFunction> make_l1_penalty(Context& context, double weight) {
  return std::make_unique<L1Penalty>(context, weight);
}

}  // namespace cordon
