// The variables are v = (x, r), with A x = r and all limits on v. Each finite limit has a slack and a dual.
#include "methods/classical_constrained/primal_dual_lp.hpp"

#include "linalg/factors/lu.hpp"
#include "methods/classical_constrained/feasible_start.hpp"

namespace cordon {
namespace {

class PrimalDualLp {
 public:
  PrimalDualLp(Context& context, double centering);
  void run();

 private:
  struct Limit {
    Index variable;
    double side;  // -1 for a lower limit
    double slack;
    double dual;
    double dual_change = 0;
  };

  void start_inside();
  bool solve_newton_system();
  double step_length();
  bool move(double length);

  Context& context_;
  double centering_;
  Index n_;
  Index size_;  // of v
  Box box_;
  Vector costs_;
  Vector v_;
  Vector y_;
  std::vector<Limit> limits_;
  double target_ = 0;  // of each product of a slack and its dual
  DenseMatrix system_;
  Lu factor_;
  Vector solution_;  // the change of v, then the new y
  Iterate trial_;
};

PrimalDualLp::PrimalDualLp(Context& context, double centering)
    : context_(context),
      centering_(centering),
      n_(context.problem.n),
      size_(n_ + context.problem.rows()),
      box_(context.problem.bounds.followed_by(n_, context.evaluator.row_limits(), context.problem.rows())),
      costs_(context.iterate.derivatives.gradient),
      v_(context.iterate.point.x),
      y_(context.problem.rows()),
      solution_(size_ + y_.size()),
      trial_(context.iterate) {
  require_dense_memory(std::ssize(solution_), std::ssize(solution_), 2);
  system_.resize(std::ssize(solution_), std::ssize(solution_));
  v_.insert(v_.end(), context.iterate.point.constraints.begin(), context.iterate.point.constraints.end());
  start_inside();
}

// Every slack starts well away from zero, and all products are equal.
void PrimalDualLp::start_inside() {
  const double reach = std::max(1.0, max_norm(v_));
  const double product = reach * std::max(1.0, max_norm(costs_));
  for (Index k = 0; k < size_; ++k) {
    const double inset = std::min(reach, (box_.upper(k) - box_.lower(k)) / 4);
    v_[k] = std::clamp(v_[k], box_.lower(k) + inset, box_.upper(k) - inset);
    for (const double side : {-1.0, 1.0}) {
      const double slack = box_.room(k, v_[k], side);
      if (slack > 0 && slack < kInfinity) limits_.push_back({k, side, slack, product / slack});
    }
  }
}

// (9.7.19) without the duals of the limits. The small diagonal terms cover free variables and dependent rows.
bool PrimalDualLp::solve_newton_system() {
  constexpr double kRegularization = 1e-12;
  double gap = 0;
  for (const Limit& limit : limits_) gap += limit.slack * limit.dual;
  target_ = centering_ * gap / std::max(1.0, static_cast<double>(limits_.size()));
  fill(system_.values(), 0);
  fill(solution_, 0);
  assign_scaled(Span(solution_).first(n_), -1, costs_);
  const auto couple = [&](Index row, Index k, double entry) {
    system_(size_ + row, k) = entry;
    system_(k, size_ + row) = box_.is_fixed(k) ? 0 : entry;
    solution_[size_ + row] -= entry * v_[k];
  };
  const Matrix& jacobian = context_.iterate.derivatives.constraint_jacobian;
  jacobian.for_each([&](Index i, Index j, Index slot) { couple(i, j, jacobian.values()[slot]); });
  for (Index i = 0; i < std::ssize(y_); ++i) {
    couple(i, n_ + i, -1);
    system_(size_ + i, size_ + i) = -kRegularization;
    solution_[size_ + i] -= kRegularization * y_[i];
  }
  for (Index k = 0; k < size_; ++k) {
    system_(k, k) = box_.is_fixed(k) ? 1 : kRegularization / std::max(1.0, std::abs(v_[k]));
    if (box_.is_fixed(k)) solution_[k] = 0;
  }
  for (const Limit& limit : limits_) {
    system_(limit.variable, limit.variable) += limit.dual / limit.slack;
    solution_[limit.variable] -= limit.side * target_ / limit.slack;
  }
  if (!factor_.factor(system_)) return false;
  factor_.solve(solution_);
  return all_finite(solution_);
}

// One length for the primal and the dual step, which keeps slacks and duals positive.
double PrimalDualLp::step_length() {
  constexpr double kShareOfRoom = 0.99;
  double fastest_fall = kShareOfRoom;
  for (Limit& limit : limits_) {
    const double slack_fall = limit.side * solution_[limit.variable] / limit.slack;
    limit.dual_change = target_ / limit.slack - limit.dual * (1 - slack_fall);
    fastest_fall = std::max({fastest_fall, slack_fall, -limit.dual_change / limit.dual});
  }
  return kShareOfRoom / fastest_fall;
}

bool PrimalDualLp::move(double length) {
  constexpr double kLargestChangeOfCosts = 1e-6;
  combine(trial_.point.x, 1, View(v_).first(n_), length, View(solution_).first(n_));
  if (!context_.evaluator.evaluate(trial_.point) || !context_.first.evaluate(trial_)) return false;
  for (Index j = 0; j < n_; ++j) {
    if (std::abs(trial_.derivatives.gradient[j] - costs_[j]) > kLargestChangeOfCosts * max_norm(costs_))
      fail(Fault::unsupported,
           "the method \"primal_dual_lp\" needs a linear objective; \"interior\" takes any");
  }
  add_scaled(v_, length, View(solution_).first(size_));
  combine(y_, 1 - length, y_, length, View(solution_).subspan(size_));
  for (Limit& limit : limits_) {
    limit.slack -= length * limit.side * solution_[limit.variable];
    limit.dual += length * limit.dual_change;
  }
  trial_.constraint_multipliers = y_;
  std::swap(context_.iterate, trial_);
  return true;
}

// The log shows the duality measure as the radius, and the share of the Newton step as the ratio.
void PrimalDualLp::run() {
  const Iterate& iterate = context_.iterate;
  while (!context_.progress.finished(
             {iterate.point.cost, iterate.point.violation, context_.kkt.measure(iterate)}) &&
         solve_newton_system()) {
    double length = step_length();
    while (length > kEpsilon && !move(length)) length /= 2;
    if (length <= kEpsilon) return;
    context_.progress.record({target_ / centering_, length * norm(View(solution_).first(n_)), length});
  }
}

}  // namespace

// Iterates that stay infeasible prove nothing, so a first phase then looks for the least violation.
void minimize_by_primal_dual_lp(Context& context, double centering) {
  context.require_derivatives();
  context.first.refine_differences(context.iterate);
  PrimalDualLp(context, centering).run();
  if (context.progress.is_unbounded(context.iterate.point)) return;
  move_into_feasible_set(context, context.feasibility_tolerance());
}

}  // namespace cordon
