"""minimize with constraints, beside SciPy's."""
import unittest

import numpy as np
from numpy.testing import assert_allclose
from scipy import optimize, sparse
from scipy.optimize import rosen, rosen_der, rosen_hess, rosen_hess_prod
from scipy.sparse.linalg import aslinearoperator

import cordon
from cordon import Bounds, LinearConstraint, NonlinearConstraint

START = [0.1, 0.2]
LINE = LinearConstraint([[1, 2]], -np.inf, 5)
BOX = Bounds([-1, -1], [2, 0.55])


def disc(jac=lambda x: 2 * x, hess=lambda x, v: 2 * v[0] * np.eye(2), **others):
    return NonlinearConstraint(lambda x: x @ x, -np.inf, 0.8, jac, hess, **others)


ON_DISC = optimize.minimize(rosen, START, jac=rosen_der, tol=1e-14,
                            constraints={"type": "ineq", "fun": lambda x: 0.8 - x @ x,
                                         "jac": lambda x: -2 * x}).x


class Constraints(unittest.TestCase):
    def assert_solved(self, result, x=ON_DISC):
        self.assertTrue(result.success, result.message)
        assert_allclose(result.x, x, atol=1e-6)

    def test_the_fields_of_trust_constr(self):
        constraints = [disc(), LINE, NonlinearConstraint(lambda x: [x[0] - x[1], x[0]], [0.25, -5], [0.25, 5],
                                                         lambda x: [[1, -1], [1, 0]],
                                                         lambda x, v: np.zeros((2, 2)))]
        ours, theirs = (module.minimize(rosen, START, (), "trust-constr", rosen_der, rosen_hess, None, BOX,
                                        constraints, options={"gtol": 1e-12})
                        for module in (cordon, optimize))
        for name in ("x", "fun", "grad", "lagrangian_grad", "constr_violation"):
            assert_allclose(ours[name], theirs[name], atol=1e-4, err_msg=name)
        for name in ("constr", "v", "jac"):
            self.assertEqual(len(ours[name]), len(theirs[name]))
            for mine, other in zip(ours[name], theirs[name]):
                assert_allclose(mine, other, atol=1e-4, err_msg=name)
        self.assertEqual([count > 0 for count in ours.constr_nhev], [True, False, True, False])

    def test_dictionaries_with_and_without_jacobians(self):
        constraints = [{"type": "INEQ", "fun": lambda x, r: r - x @ x, "args": [0.8]},
                       {"type": "eq", "fun": lambda x, a: x[0] - a * x[1], "jac": lambda x, a: [1, -a],
                        "args": (1.2,)}]
        expected = optimize.minimize(rosen, [0.7, 0.5], jac=rosen_der, constraints=constraints, tol=1e-14)
        for method in (None, "SLSQP", "trust-constr"):
            self.assert_solved(cordon.minimize(rosen, [0.7, 0.5], method=method, constraints=constraints),
                               expected.x)
        self.assert_solved(cordon.minimize(rosen, START, method="COBYLA", constraints=constraints[0]))

    def test_the_multipliers_of_slsqp(self):
        constraints = [LinearConstraint([[1, 0]], -5, 0.5), {"type": "eq", "fun": lambda x: x[1] - 0.3}]
        result = cordon.minimize(rosen, START, constraints=constraints)
        slopes = rosen_der([0.5, 0.3])
        assert_allclose(result.multipliers, [slopes[1], 0, -slopes[0]], atol=1e-5)

    def test_every_form_of_jacobian(self):
        for jac in ("2-point", "3-point", "cs", lambda x: sparse.coo_matrix(2 * x),
                    lambda x: aslinearoperator(2 * x[None])):
            with self.subTest(jac):
                self.assert_solved(cordon.minimize(rosen, START, jac=rosen_der,
                                                   constraints=[disc(jac, None), LINE]))
        for others in ({"finite_diff_rel_step": 1e-5}, {"finite_diff_jac_sparsity": [[1, 1]]}):
            self.assert_solved(cordon.minimize(rosen, START, constraints=disc("2-point", None, **others)))

    def test_every_mixture_of_second_derivatives(self):
        of_objective = [{}, {"hess": rosen_hess}, {"hessp": rosen_hess_prod}, {"hess": cordon.SR1()}]
        of_constraint = [disc(), disc(hess=None), disc("2-point", None), disc(hess="2-point"),
                         disc(hess="cs"), disc(hess=lambda x, v: sparse.eye(2) * 2 * v[0])]
        for given in of_objective:
            for k, constraint in enumerate(of_constraint):
                with self.subTest(given, k=k):
                    result = cordon.minimize(rosen, START, jac=rosen_der, constraints=constraint, **given)
                    self.assert_solved(result)
                    self.assertTrue(result.nhev > 0 or not any(map(callable, given.values())))

    def test_a_large_sparse_problem_from_zero(self):
        n = 400
        target = np.linspace(1, 2, n)
        chain = NonlinearConstraint(lambda x: x[:-1] ** 2 + x[1:] ** 2, -np.inf, 2,
                                    lambda x: sparse.diags([2 * x[:-1], 2 * x[1:]], [0, 1],
                                                           (n - 1, n)).tocsr())
        result = cordon.minimize(lambda x: (x - target) @ (x - target), np.zeros(n), (), "trust-constr",
                                 lambda x: 2 * (x - target), lambda x: 2 * sparse.eye(n),
                                 constraints=[chain, LinearConstraint(sparse.eye(1, n), 0.5, 0.5)])
        self.assertTrue(result.success, result.message)
        self.assertLess(max(abs(result.lagrangian_grad).max(), result.constr_violation), 1e-6)
        self.assertLess(result.constr_njev[0], n)

    def test_keep_feasible_shields_the_objective(self):
        for constraint, holds in ((disc(hess=cordon.BFGS(), keep_feasible=True), lambda x: x @ x <= 0.8),
                                  (LinearConstraint([[1, 1]], ub=1, keep_feasible=True),
                                   lambda x: sum(x) <= 1 + 1e-15)):
            expected = optimize.minimize(rosen, START, (), "trust-constr", rosen_der, rosen_hess,
                                         constraints=constraint, options={"gtol": 1e-12})
            for jac in (rosen_der, None):
                seen = []
                result = cordon.minimize(lambda x: seen.append(x) or rosen(x), START, jac=jac,
                                         constraints=constraint)
                self.assert_solved(result, expected.x)
                self.assertTrue(all(map(holds, seen)))
            with self.assertRaisesRegex(ValueError, "x0 violates"):
                cordon.minimize(rosen, [2, 2], constraints=constraint)
        with self.assertRaisesRegex(ValueError, "keep_feasible cannot"):
            cordon.minimize(rosen, START, constraints=disc(keep_feasible=True))

    def test_infeasible(self):
        result = cordon.minimize(rosen, START, constraints=[disc(), LinearConstraint([[1, 0]], 2)])
        self.assertEqual((result.success, result.status, result.outcome), (False, 4, "infeasible"))

    def test_constraints_without_rows(self):
        for constraints in (None, [], {"type": "ineq", "fun": lambda x: []}):
            self.assert_solved(cordon.minimize(rosen, START, constraints=constraints), 1.0)

    def test_bad_constraints_are_named(self):
        cases = [("'eq' or 'ineq'", {"type": "le", "fun": sum}),
                 ("but it is function", lambda x: x),
                 (r"fun of constraints\[1\] must be callable", {"type": "eq"}),
                 ("2 columns", LinearConstraint(np.ones((1, 3)))),
                 ("has 2 entries, but must have 1", NonlinearConstraint(sum, [0, 0], 1)),
                 (r"jac of constraints\[1\] has the shape", disc(lambda x: np.ones(3)))]
        for message, constraint in cases:
            with self.subTest(message), self.assertRaisesRegex((ValueError, TypeError), message):
                cordon.minimize(rosen, START, constraints=[LINE, constraint])
