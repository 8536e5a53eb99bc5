// The two-ball subproblem, as a call of its own.
#include "boundary.hpp"
#include "problem/assembly.hpp"
#include "subproblem/cdt/subspace_two_ball_step.hpp"

using namespace cordon;
using namespace cordon::capi;

int cordon_solve_two_ball(const char* method, int64_t n, int64_t m, int layout, const double* b,
                          const double* g, const double* a, const double* c, double radius, double limit,
                          double* step, double* multipliers, int* is_global) {
  return computing(__func__, [&] {
    constexpr auto kMethods = std::to_array<std::string_view>({"exact", "subspace"});
    constexpr double kLargest = 1e100;
    const bool in_subspace = choice("method", method, kMethods) == 1;
    check_size("n", n, 1);
    check_size("m", m, 1);
    if (layout != CORDON_DENSE_ROWS && layout != CORDON_DENSE_COLUMNS) {
      fail(Fault::argument, "layout = ", layout, " must be CORDON_DENSE_ROWS or CORDON_DENSE_COLUMNS");
    }
    require_within("radius", radius, 1e-100, kLargest);
    require_within("limit", limit, 0, kLargest);
    const Span out = output_array(step, n, "step");
    const Layout square_layout = Layout::symmetric(n, layout, 0, nullptr, nullptr);
    const Layout rows_layout(m, n, layout, 0, nullptr, nullptr);
    const SymmetricMatrix hessian =
        assemble_symmetric(square_layout, finite_array("b", b, square_layout.count()).data(), Storage::dense);
    const Matrix rows =
        assemble(rows_layout, finite_array("a", a, rows_layout.count()).data(), Storage::dense);
    const QuadraticModel model{&hessian, finite_array("g", g, n)};
    const View constants = finite_array("c", c, m);
    if (std::max({max_norm(hessian.values()), max_norm(model.gradient), max_norm(rows.values()),
                  max_norm(constants)}) > kLargest) {
      fail(Fault::argument, "an entry exceeds 1e100; rescale the model");
    }

    Vector found(n);
    TwoBallResult result;
    if (in_subspace) {
      result = SubspaceTwoBallStep().solve(model, rows.dense(), constants, radius, limit, found);
    } else {
      LinearEquations equations;
      equations.pose(rows.dense(), constants);
      result = TwoBallStep().solve(model, equations, radius, limit, found);
    }
    if (!all_finite(found)) fail(Fault::argument, "the step overflows; rescale the model");
    // The subspace is sure to hold a global minimizer only if no negative curvature lies outside it.
    const double rounding = 1e3 * kEpsilon * max_norm(hessian.values()) + std::numeric_limits<double>::min();
    const bool is_proved =
        is_global != nullptr && result.status == TwoBallStatus::global &&
        (!in_subspace || DenseCholesky().factor(hessian.dense(), result.radius_multiplier + rounding));
    copy(found, out);
    if (multipliers != nullptr)
      std::ranges::copy(std::array{result.radius_multiplier, result.residual_multiplier}, multipliers);
    offer(is_global, is_proved ? 1 : 0);
    return result.status == TwoBallStatus::infeasible ? Status::infeasible : Status::converged;
  });
}
