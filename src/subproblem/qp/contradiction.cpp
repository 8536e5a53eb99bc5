#include "subproblem/qp/contradiction.hpp"

namespace cordon {

// The least of y'Ax over the bounds exceeds the most that the limits of the rows allow.
bool proves_contradiction(const QuadraticProgram& program, View y, double tolerance, Span work) {
  constexpr double kRoundingOfTerms = 1e-10;
  if (y.empty()) return false;
  program.rows->apply_transposed(y, work);
  double gap = 0;
  const auto add_least = [&](double weight, double lower, double upper) {
    if (weight == 0) return;
    const double term = weight * (weight > 0 ? lower : upper);
    gap += term - kRoundingOfTerms * std::abs(term);
  };
  for (Index j = 0; j < program.variable_count(); ++j) add_least(work[j], program.lower[j], program.upper[j]);
  for (Index i = 0; i < program.row_count(); ++i)
    add_least(-y[i], program.row_lower[i] - tolerance, program.row_upper[i] + tolerance);
  return gap > 0;
}

}  // namespace cordon
