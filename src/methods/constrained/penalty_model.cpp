#include "methods/constrained/penalty_model.hpp"

#include "methods/constrained/boundary_radius.hpp"

namespace cordon {
namespace {

// The share of the penalty's gain that a step may spend on the cost.
constexpr double kSpendableShare = 0.7;
constexpr double kLeastPenaltyGrowth = 1.5;
// As a multiple of the gradient.
constexpr double kLargestPenalty = 1e12;

// Chamberlain, Powell, Lemarechal and Pedersen (1982); Sun and Yuan (2006), Algorithm 12.5.1. A full step
// that fails is taken on credit. If the next few do not make up for it, the method goes back, and gets no
// more credit until a step has passed on its own.
class Watchdog final : public Acceptance {
 public:
  Watchdog(PenaltyModel& model, LocalProblem& local) : model_(model), local_(local) {}

  Trial judge(Model& model, const Step& step) override {
    Trial trial = plain_.judge(model, step);
    const bool may_borrow = local_.trial().has_value() && !step.on_boundary;
    if (steps_on_credit_ == 0) {
      has_credit_ = has_credit_ || trial.accepted;
      if (trial.accepted || !has_credit_ || !may_borrow) return trial;
      checkpoint_ = local_.context().iterate;
      owed_ = kLeastRatio * step.decrease;
    } else if (local_.trial().has_value() &&
               model_.merit_at(local_.trial()) <= model_.merit_at(checkpoint_.point) - owed_) {
      steps_on_credit_ = 0;
      return taken(trial);
    } else if (steps_on_credit_ == kMostStepsOnCredit || !may_borrow) {
      local_.return_to(checkpoint_);
      steps_on_credit_ = 0;
      has_credit_ = false;
      return {};
    }
    ++steps_on_credit_;
    return taken(trial);
  }

 private:
  static constexpr int kMostStepsOnCredit = 3;
  static constexpr double kKeepsRadius = 0.3;

  static Trial taken(const Trial& trial) {
    return {true, trial.decrease, std::max(trial.ratio, kKeepsRadius)};
  }

  PenaltyModel& model_;
  LocalProblem& local_;
  MonotoneAcceptance plain_;
  Iterate checkpoint_;
  double owed_ = 0;
  int steps_on_credit_ = 0;
  bool has_credit_ = true;
};

}  // namespace

void PenaltyModel::minimize(MaratosGuard guard) {
  // Under a penalty of 1, rounding in the rows would drown a cost in tiny units.
  constexpr double kTinySlope = 1e-3;
  if (const double slope = max_norm(local_.gradient()); slope > 0 && slope < kTinySlope) penalty_ = slope;
  BoundaryRadius region;
  CorrectingAcceptance correcting(*this);
  Watchdog watchdog(*this, local_);
  MonotoneAcceptance plain;
  const std::array<Acceptance*, 3> by_guard{&correcting, &watchdog, &plain};
  run(region, *by_guard.at(static_cast<std::size_t>(guard)));
}

KktErrors PenaltyModel::errors() {
  KktErrors errors = local_.errors();
  errors.merit = merit();
  return errors;
}

double PenaltyModel::try_step(double /*fraction*/) {
  if (!local_.try_step(step())) return decrease_ = -kInfinity;
  // Rounding in the rows, which a high penalty magnifies, says nothing of the step.
  const double before = std::max(violation(local_.point().constraints), local_.negligible_violation());
  const double after = std::max(violation(local_.trial().constraints), local_.negligible_violation());
  decrease_ = local_.point().cost - local_.trial().cost + penalty_ * (before - after);
  if (before == after) decrease_ += penalty_ * std::max(0.0, feasibility_gain());
  return seen_through_noise(decrease_, predicted_);
}

double PenaltyModel::feasibility_gain() {
  return violation(local_.point().constraints) - violation(local_.linearized(step()));
}

void PenaltyModel::cover_cost_of_feasibility() {
  const double gain = feasibility_gain();
  if (!(gain > local_.negligible_violation())) return;
  const double needed = -local_.predicted_decrease(step()) / (kSpendableShare * gain);
  if (needed <= penalty_ || penalty_ > kLargestPenalty * std::max(1.0, max_norm(local_.gradient()))) return;
  penalty_ = std::max(kLeastPenaltyGrowth * penalty_, needed);
  local_.context().progress.reset_stagnation();
}

// Next to a solution the prediction is rounding, of either sign, yet the step may still improve stationarity.
double PenaltyModel::predict() {
  predicted_ = local_.predicted_decrease(step()) + penalty_ * feasibility_gain();
  const double rounding = rounding_level(merit()) + penalty_ * local_.negligible_violation();
  if (predicted_ <= 0 && predicted_ >= -rounding) predicted_ = std::max(rounding_level(merit()), -predicted_);
  return predicted_;
}

}  // namespace cordon
