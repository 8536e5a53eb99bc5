#include "subproblem/qp/qp_solver.hpp"

#include "problem/assembly.hpp"
#include "problem/status.hpp"
#include "subproblem/qp/interior_qp.hpp"

namespace cordon {
namespace {

// Beyond either of these sizes, sparse interior steps beat dense updates.
constexpr Index kMostActiveSetVariables = 120;
constexpr Index kMostActiveSetVariablesAndRows = 300;
constexpr int kDenseMatricesKept = 5;

bool is_large_and_sparse(const QuadraticProgram& program) {
  const Index n = program.variable_count();
  return (n > kMostActiveSetVariables || n + program.row_count() > kMostActiveSetVariablesAndRows) &&
         (program.hessian == nullptr || !program.hessian->is_dense());
}

void refuse_what_does_not_fit(const QuadraticProgram& program, QpMethod method) {
  const auto refuse = [&](const char* what) {
    fail(Fault::unsupported, "the method ", quoted(kQpMethodNames.at(static_cast<std::size_t>(method))),
         " cannot take ", what, "; active_set and interior can");
  };
  const auto has_finite = [](View v) {
    return std::ranges::any_of(v, [](double e) { return std::isfinite(e); });
  };
  if (has_finite(program.penalties)) refuse("elastic rows");
  if (method == QpMethod::goldfarb_idnani) return;
  if (has_finite(program.lower) || has_finite(program.upper)) refuse("bounds");
  if (!std::ranges::equal(program.row_lower, program.row_upper)) refuse("inequalities");
}

}  // namespace

QpStatus QpSolver::solve(const QuadraticProgram& program, QpMethod method, QpSolution& solution) {
  if (method == QpMethod::interior) return solve_by_interior_point(program, solution);
  if (method == QpMethod::automatic && is_large_and_sparse(program)) {
    const QpSolution start = solution;
    const QpStatus status = solve_by_interior_point(program, solution);
    if (status != QpStatus::not_convex) return status;
    solution = start;
  }
  const Index n = program.variable_count();
  require_dense_memory(n, n, kDenseMatricesKept);
  if (method == QpMethod::automatic || method == QpMethod::active_set)
    return primal_.solve(program, solution);

  refuse_what_does_not_fit(program, method);
  if (method == QpMethod::goldfarb_idnani) return dual_.solve(program, solution);
  require_dense_memory(n + program.row_count(), n + program.row_count(), kDenseMatricesKept);
  return equalities_.solve(program,
                           method == QpMethod::elimination  ? EqualityMethod::elimination
                           : method == QpMethod::null_space ? EqualityMethod::null_space
                                                            : EqualityMethod::kkt,
                           solution);
}

}  // namespace cordon
