"""cordon.Solver and cordon.Stepper."""
import unittest

import numpy as np
from numpy.testing import assert_allclose
from scipy import sparse, stats
from scipy.optimize import LinearConstraint, NonlinearConstraint, OptimizeWarning

import cordon
from cordon import rosen, rosen_der, rosen_hess

T = np.arange(8.0)
Y = 1 + 2 * T + np.sin(5 * T)


class Solver(unittest.TestCase):
    def test_it_sees_new_data_at_the_same_point(self):
        centre = np.zeros(2)
        solver = cordon.Solver(lambda x: (x - centre) @ (x - centre), [0, 0], jac=lambda x: 2 * (x - centre))
        for centre[:] in ([0, 0], [1, 2], [3, 4]):
            assert_allclose(solver.solve(warm=True).x, centre, atol=1e-8)
        solver.set_bounds([(None, 1), (None, None)])
        assert_allclose(solver.solve().x, [1, 4])

    def test_sensitivities_agree_with_solves(self):
        p = np.array([1.0, 2.0])

        def disc(limit):
            return NonlinearConstraint(lambda x: x @ x * p[0], -np.inf, limit)

        solver = cordon.Solver(lambda x: -x[0] - p[1] * x[1], [0, 0], constraints=disc(5), parameters=p)
        x = solver.solve().x
        rates, of_limit = solver.forward("parameters", [1, 3]), solver.forward("constraint_limits", [1])
        assert_allclose(solver.adjoint("x", [1, 0]).parameters @ [1, 3], rates.x[0], 1e-4)
        assert_allclose(solver.adjoint("fun").parameters, [2.5, -2], 1e-5)
        solver.set_constraints(disc(5.001))
        assert_allclose((solver.solve().x - x) / 0.001, of_limit.x, 1e-3)
        solver.set_constraints(disc(5))
        p += [1e-4, 3e-4]
        assert_allclose((solver.solve().x - x) / 1e-4, rates.x, 2e-3)

    def test_the_interval_of_a_line_is_students(self):
        solver = cordon.Solver(None, [0, 0], residuals=lambda p: p[0] + p[1] * T - Y)
        solver.solve()
        line = stats.linregress(T, Y)
        assert_allclose(solver.covariance([1], estimate_variance=True).standard_errors, line.stderr, 1e-5)
        interval = solver.interval(1, 0.95, estimate_variance=True)
        expected = stats.t.interval(0.95, 6, line.slope, line.stderr)
        assert_allclose([interval.lower, interval.upper], expected, 1e-6)
        solver.set_weights(T < 2)
        assert_allclose(solver.solve().residuals, 0, atol=1e-8)

    def test_degeneracy_warns_and_singularity_raises(self):
        solver = cordon.Solver(lambda x: x @ x, [1, 1], bounds=[(0, None), (None, None)])
        solver.solve()
        with self.assertWarnsRegex(OptimizeWarning, "weakly active"):
            self.assertEqual(solver.covariance().outcome, "degenerate")
        flat = cordon.Solver(lambda x: (x[0] - x[1])**2, [0, 1])
        self.assertRaisesRegex(ValueError, "no solution", flat.covariance)
        flat.solve()
        self.assertRaisesRegex(np.linalg.LinAlgError, "singular", flat.covariance)
        self.assertRaisesRegex(ValueError, "float64", cordon.Solver, rosen, [0, 0], parameters=[1.0])

    def test_a_sparse_pattern_may_grow(self):
        solver = cordon.Solver(rosen, np.zeros(60), jac=rosen_der,
                               hess=lambda x: sparse.csr_matrix(rosen_hess(x)))
        assert_allclose(solver.solve().x, 1, 1e-7)
        assert_allclose(solver.covariance().covariance, np.linalg.inv(rosen_hess(np.ones(60))), 1e-5)


class Stepper(unittest.TestCase):
    def test_it_takes_the_path_of_callbacks(self):
        functions = {"objective": rosen, "gradient": rosen_der, "hessian": rosen_hess}
        stepper = cordon.Stepper([-1.2, 1], list(functions))
        for calls in (stepper.solve, stepper.covariance):
            for request in calls():
                request.reply(functions[request.kind](request.x))
            called = cordon.Solver(rosen, [-1.2, 1], jac=rosen_der, hess=rosen_hess)
            solution = called.solve()
            expected = solution if calls == stepper.solve else called.covariance()
            self.assertEqual(str(stepper.result), str(expected))

    def test_batches_and_constraints(self):
        stepper = cordon.Stepper([0, 0], ["objective", "constraints", "batch"], limits=(-np.inf, 1),
                                 constraints=LinearConstraint([[1, 0]], ub=0.6))
        functions, batches = {"objective": lambda x: -x.sum(), "constraints": lambda x: x @ x}, 0
        for request in stepper.solve():
            if request.kind == "batch":
                batches += 1
                request.reply([[functions[part](x) for part in request.parts] for x in request.x])
            else:
                request.reply(functions[request.kind](request.x))
        assert_allclose(stepper.result.x, [0.6, 0.8], 1e-6)
        self.assertGreater(batches, 0)

    def test_a_loop_may_be_left_or_go_wrong(self):
        stepper = cordon.Stepper([1.0], ["residuals", "residual_jacobian"], residuals=2)
        for request in stepper.solve():
            self.assertRaisesRegex(ValueError, "must have 2", request.reply, 1.0)
            self.assertRaisesRegex(ValueError, "pending", stepper.solve)
            break
        self.assertEqual(stepper.result.outcome, "stopped")
        with self.assertRaisesRegex(RuntimeError, "no reply"):
            list(stepper.solve())
        self.assertRaisesRegex(ValueError, "some of", cordon.Stepper, [1.0], ["jacobian"])
