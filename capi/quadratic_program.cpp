// Quadratic programs, as a call of their own.
#include "boundary.hpp"
#include "problem/assembly.hpp"
#include "subproblem/qp/qp_certifier.hpp"
#include "subproblem/qp/qp_solver.hpp"

using namespace cordon;
using namespace cordon::capi;

namespace cordon::capi {

struct Limits {
  Limits() = default;
  Limits(Index size, const double* given_lower, const double* given_upper) : lower(size), upper(size) {
    const Box checked(size, given_lower, given_upper);
    for (Index k = 0; k < size; ++k) {
      lower[k] = checked.lower(k);
      upper[k] = checked.upper(k);
    }
  }

  Vector lower;
  Vector upper;
};

}  // namespace cordon::capi

struct cordon_qp {
  cordon_qp(QpMethod chosen, Index size)
      : method(chosen), n(size), gradient(size), bounds(size, nullptr, nullptr) {}

  QuadraticProgram program() const {
    return {hessian ? &*hessian : nullptr,
            gradient,
            bounds.lower,
            bounds.upper,
            &rows,
            limits.lower,
            limits.upper,
            penalties};
  }

  const QpSolution& solved() const {
    if (solution.x.empty()) fail(Fault::argument, "there is no solution yet; call cordon_qp_solve first");
    return solution;
  }

  QpMethod method;
  Index n;
  std::optional<SymmetricMatrix> hessian;
  Vector gradient;
  Limits bounds;
  Matrix rows;
  Limits limits;
  Vector penalties;
  QpSolver solver;
  QpSolution solution;
};

namespace {

template <class Change>
int change_program(const char* function, cordon_qp* qp, Change apply) {
  return guarded(function, [&] { apply(*present(qp, "qp")); });
}

double penalty_paid(const QuadraticProgram& program, View x) {
  if (program.penalties.empty()) return 0;
  Vector values(program.row_count());
  program.rows->apply(x, values);
  double sum = 0;
  for (Index i = 0; i < program.row_count(); ++i) {
    if (std::isfinite(program.penalty(i)))
      sum += program.penalty(i) * excess(values[i], program.row_lower[i], program.row_upper[i]);
  }
  return sum;
}

Status public_status(QpStatus status) {
  switch (status) {
    case QpStatus::optimal:
      return Status::converged;
    case QpStatus::infeasible:
      return Status::infeasible;
    case QpStatus::unbounded:
      return Status::unbounded;
    case QpStatus::iteration_limit:
      return Status::iteration_limit;
    case QpStatus::not_convex:
      break;
  }
  fail(Fault::indefinite,
       "the Hessian lacks the positive curvature that this method needs; active_set takes any");
}

}  // namespace

int cordon_qp_create(const char* method, int64_t n, cordon_qp** out) {
  return guarded(__func__, [&] {
    cordon_qp*& qp = cleared(out);
    check_size("n", n, 1);
    qp = new cordon_qp(static_cast<QpMethod>(choice("method", method, kQpMethodNames)), n);
  });
}

void cordon_qp_destroy(cordon_qp* qp) { delete qp; }

int cordon_qp_set_hessian(cordon_qp* qp, int layout, int64_t count, const int64_t* rows, const int64_t* cols,
                          const double* values) {
  return change_program(__func__, qp, [&](cordon_qp& q) {
    q.hessian =
        assemble_symmetric(Layout::symmetric(q.n, layout, count, rows, cols), values, Storage::automatic);
  });
}

int cordon_qp_set_gradient(cordon_qp* qp, const double* gradient) {
  return change_program(__func__, qp,
                        [&](cordon_qp& q) { copy(finite_array("gradient", gradient, q.n), q.gradient); });
}

int cordon_qp_set_bounds(cordon_qp* qp, const double* lower, const double* upper) {
  return change_program(__func__, qp, [&](cordon_qp& q) { q.bounds = Limits(q.n, lower, upper); });
}

int cordon_qp_set_linear_constraints(cordon_qp* qp, int64_t m, const double* lower, const double* upper,
                                     int layout, int64_t count, const int64_t* rows, const int64_t* cols,
                                     const double* values) {
  return change_program(__func__, qp, [&](cordon_qp& q) {
    check_size("m", m, 0);
    Matrix matrix = assemble(Layout(m, q.n, layout, count, rows, cols), values, Storage::automatic);
    q.limits = Limits(m, lower, upper);
    if (m != q.rows.rows()) {
      q.penalties.clear();
      q.solution = {};
    }
    q.rows = std::move(matrix);
  });
}

int cordon_qp_set_linear_limits(cordon_qp* qp, const double* lower, const double* upper) {
  return change_program(__func__, qp, [&](cordon_qp& q) { q.limits = Limits(q.rows.rows(), lower, upper); });
}

int cordon_qp_set_penalties(cordon_qp* qp, const double* penalties) {
  return change_program(__func__, qp, [&](cordon_qp& q) {
    Vector checked;
    for (Index i = 0; i < q.rows.rows() && penalties != nullptr; ++i) {
      if (!(penalties[i] > 0))
        fail(Fault::argument, "penalties[", i, "] = ", penalties[i], " must be positive");
      checked.push_back(penalties[i] < kHuge ? penalties[i] : kInfinity);
    }
    q.penalties = std::move(checked);
  });
}

int cordon_qp_solve(cordon_qp* qp, double* x, double* value) {
  return computing(__func__, [&] {
    const View start = finite_array("the start x", x, present(qp, "qp")->n);
    const QuadraticProgram program = qp->program();
    QpSolution found{.x = {start.begin(), start.end()}, .activities = qp->solution.activities};
    Status status = public_status(qp->solver.solve(program, qp->method, found));
    if (!all_finite(found.x) || !std::isfinite(found.objective))
      fail(Fault::argument, "the solution overflows; rescale the program");
    if (status == Status::converged && !QpCertifier(program).certify(found, Tolerances().optimality).holds())
      status = Status::stalled;
    offer(value, found.objective + penalty_paid(program, found.x));
    std::ranges::copy(found.x, x);
    qp->solution = std::move(found);
    return status;
  });
}

int cordon_qp_get_multipliers(const cordon_qp* qp, double* bounds, double* constraints) {
  return guarded(__func__, [&] {
    const QpSolution& solution = present(qp, "qp")->solved();
    if (bounds != nullptr) std::ranges::copy(solution.bound_multipliers, bounds);
    if (constraints != nullptr) std::ranges::copy(solution.row_multipliers, constraints);
  });
}

int cordon_qp_get_iterations(const cordon_qp* qp, int64_t* iterations) {
  return guarded(__func__, [&] { offer(iterations, present(qp, "qp")->solved().iterations); });
}
