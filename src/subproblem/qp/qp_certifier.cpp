#include "subproblem/qp/qp_certifier.hpp"

namespace cordon {

QpCertifier::QpCertifier(const QuadraticProgram& program)
    : program_(program),
      bounds_(program.variable_count(), program.lower.data(), program.upper.data()),
      limits_(program.row_count(), program.row_lower.data(), program.row_upper.data()),
      unit_cost_(std::max(max_norm(program.gradient),
                          program.hessian != nullptr ? max_norm(program.hessian->values()) : 0)) {
  for (const double penalty : program.penalties)
    unit_cost_ = std::max(unit_cost_, std::isinf(penalty) ? 0 : penalty);
}

// An elastic row counts as met, and its multiplier as a subgradient of its penalty.
SubgradientError QpCertifier::size_rows(View x, View multipliers, double tolerance) {
  SubgradientError error;
  for (Vector* v : {&rows_, &row_terms_, &row_tolerances_}) v->assign(program_.row_count(), 0);
  if (rows_.empty()) return error;
  Vector& slopes = row_tolerances_;
  const double largest = max_norm(multipliers);
  program_.rows->for_each([&, entries = program_.rows->values()](Index i, Index j, Index slot) {
    rows_[i] += entries[slot] * x[j];
    row_terms_[i] += std::abs(entries[slot] * x[j]);
    slopes[i] += std::abs(entries[slot]);
    gradient_[j] += entries[slot] * multipliers[i];
    terms_[j] += std::abs(entries[slot] * multipliers[i]);
    couplings_[j] = std::max(couplings_[j], largest * std::abs(entries[slot]));
  });
  for (Index i = 0; i < std::ssize(rows_); ++i) {
    row_tolerances_[i] = tolerance * (slopes[i] > 0 ? row_terms_[i] + slopes[i] : 1);
    if (std::isinf(program_.penalty(i))) continue;
    const double excess = limits_.excess(i, rows_[i]);
    if (std::abs(excess) <= row_tolerances_[i]) continue;
    error.value += program_.penalty(i) * std::abs(excess);
    error.gap += program_.penalty(i) * std::abs(excess) - multipliers[i] * excess;
    rows_[i] -= excess;
  }
  return error;
}

Certificate QpCertifier::certify(const QpSolution& solution, double tolerance) {
  // A cost that tends to zero counts as this share of its change over a unit move.
  constexpr double kLeastCost = 1e-4;
  const View x = solution.x;
  CORDON_EXPECTS(x.size() == program_.gradient.size() &&
                 std::ssize(solution.row_multipliers) == program_.row_count());
  // Under a constant cost, zero multipliers certify any feasible point.
  const Vector zeros(unit_cost_ > 0 ? 0 : program_.row_count());
  const View multipliers = unit_cost_ > 0 ? View(solution.row_multipliers) : zeros;
  assign(cost_gradient_, program_.gradient);
  terms_.resize(x.size());
  std::ranges::transform(program_.gradient, terms_.begin(), [](double g) { return std::abs(g); });
  for (Vector* v : {&variations_, &couplings_, &noise_}) v->assign(x.size(), 0);
  const auto add_term = [&](Index i, Index j, double entry) {
    cost_gradient_[i] += entry * x[j];
    terms_[i] += std::abs(entry * x[j]);
    variations_[i] += std::abs(entry) * std::max(1.0, std::abs(x[j]));
  };
  if (program_.hessian != nullptr) {
    program_.hessian->for_each([&, entries = program_.hessian->values()](Index i, Index j, Index slot) {
      add_term(i, j, entries[slot]);
      if (i != j) add_term(j, i, entries[slot]);
    });
  }
  gradient_ = cost_gradient_;
  const SubgradientError penalties = size_rows(x, multipliers, tolerance);
  double cost_terms = 0;
  for (std::size_t j = 0; j < x.size(); ++j) cost_terms += terms_[j] * std::abs(x[j]);
  std::ranges::transform(terms_, noise_.begin(), rounding_of_terms);
  return cordon::certify({bounds_, x, solution.objective + penalties.value, cost_gradient_, gradient_,
                          limits_, rows_, multipliers, penalties},
                         {terms_,
                          couplings_,
                          {},
                          variations_,
                          noise_,
                          row_terms_,
                          row_tolerances_,
                          unit_cost_,
                          kLeastCost * unit_cost_,
                          rounding_of_terms(cost_terms)},
                         {tolerance}, nullptr);
}

}  // namespace cordon
