"""Quadratic programs and subproblems, checked by their optimality conditions."""
import copy
import unittest

import numpy as np
from numpy.testing import assert_allclose
from scipy import optimize, sparse
from scipy.sparse.linalg import aslinearoperator

import cordon
from cordon import LinearConstraint

RANDOM = np.random.default_rng(3)
FACTOR, ROWS = RANDOM.standard_normal((6, 6)), RANDOM.standard_normal((2, 6))
GRADIENT = 3 * RANDOM.standard_normal(6)
CONVEX, INDEFINITE = FACTOR @ FACTOR.T + np.eye(6), FACTOR + FACTOR.T


class Quadratic(unittest.TestCase):
    def test_every_form_meets_the_conditions(self):
        expected = optimize.minimize(lambda x: GRADIENT @ x + x @ CONVEX @ x / 2, np.zeros(6), tol=1e-13,
                                     bounds=[(-0.3, 0.3)] * 6, constraints=LinearConstraint(ROWS, 0.1, 0.2))
        for method in ("auto", "active_set", "goldfarb_idnani", "interior"):
            for form in (np.array, sparse.csc_matrix):
                found = cordon.solve_qp(form(CONVEX), GRADIENT, cordon.Bounds(-0.3, 0.3), method=method,
                                        constraints=[LinearConstraint(form(row[None]), 0.1, 0.2)
                                                     for row in ROWS])
                self.assertTrue(found.success)
                assert_allclose([found.fun, *found.x], [expected.fun, *expected.x], atol=1e-5)
                assert_allclose(GRADIENT + CONVEX @ found.x + ROWS.T @ found.multipliers,
                                -found.bound_multipliers, atol=1e-6)

    def test_a_program_can_be_changed(self):
        program = cordon.QuadraticProgram(None, [1.0], [(0, 1)], LinearConstraint([[1]], 2, 3))
        self.assertEqual(program.solve().outcome, "infeasible")
        program.set_penalties(5)
        assert_allclose(program.solve().fun, 1 + 5)
        program.set_limits(0.5, 3)
        assert_allclose(program.solve().x, 0.5)
        program.set_bounds(None)
        program.set_constraints(())
        self.assertEqual(program.solve().outcome, "unbounded")
        with self.assertRaises(TypeError):
            copy.deepcopy(program)

    def test_errors(self):
        with self.assertRaises(np.linalg.LinAlgError):
            cordon.solve_qp(INDEFINITE, GRADIENT, method="goldfarb_idnani")
        with self.assertRaisesRegex(ValueError, r"must have the shape \(6, 6\)"):
            cordon.solve_qp(ROWS, GRADIENT)


class Subproblem(unittest.TestCase):
    def test_every_form_meets_the_conditions(self):
        for hessian in (INDEFINITE, sparse.csr_matrix(INDEFINITE), aslinearoperator(INDEFINITE),
                        INDEFINITE.dot):
            model = cordon.Subproblem(hessian, GRADIENT, "exact")
            bounded, regularized = model.solve(0.7), model.solve_regularized(2.0)
            assert_allclose(np.linalg.norm(bounded.step), 0.7)
            assert_allclose(regularized.multiplier, 2 * np.linalg.norm(regularized.step))
            for found in (bounded, regularized):
                assert_allclose(INDEFINITE @ found.step + found.multiplier * found.step, -GRADIENT, atol=1e-7)
                self.assertGreaterEqual(found.multiplier, -np.linalg.eigvalsh(INDEFINITE)[0])

    def test_a_preconditioner_shapes_the_region(self):
        step = cordon.Subproblem(CONVEX, GRADIENT, "lanczos",
                                 preconditioner=np.linalg.inv(CONVEX)).solve(0.1).step
        assert_allclose(step @ CONVEX @ step, 0.1**2)

    def test_a_model_survives_an_exception(self):
        calls = []

        def product(v):
            calls.append(v)
            return model.solve(1.0) if len(calls) == 2 else CONVEX @ v

        model = cordon.Subproblem(product, GRADIENT, "lanczos")
        with self.assertRaisesRegex(RuntimeError, "in use"):
            model.solve(100.0)
        assert_allclose(model.solve(100.0).step, np.linalg.solve(CONVEX, -GRADIENT), atol=1e-6)

    def test_two_balls(self):
        c = np.array([0.5, -0.4])
        found = cordon.solve_two_ball(CONVEX, GRADIENT, ROWS, c, 0.4, 0.3)
        first, second = found.multipliers
        self.assertTrue(found.is_feasible and found.is_global and min(first, second) > 0)
        assert_allclose(CONVEX @ found.step + first * found.step + second * ROWS.T @ (c + ROWS @ found.step),
                        -GRADIENT, atol=1e-7)
        self.assertFalse(cordon.solve_two_ball(CONVEX, GRADIENT, ROWS, c, 0.01, 0.01).is_feasible)
