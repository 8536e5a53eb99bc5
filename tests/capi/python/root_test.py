"""root and fsolve, beside SciPy's."""
import unittest

import numpy as np
from numpy.testing import assert_allclose
from scipy import optimize, sparse

import cordon


def system(x, a=0.5):
    return [x[0] + a * (x[0] - x[1]) ** 3 - 1, a * (x[1] - x[0]) ** 3 + 2 * x[1]]


def jacobian(x, a=0.5):
    d = 3 * a * (x[0] - x[1]) ** 2
    return np.array([[1 + d, -d], [-d, 2 + d]])


ROOT = optimize.root(system, [0, 0], tol=1e-14).x


class Root(unittest.TestCase):
    def assert_solved(self, result, x=ROOT):
        self.assertTrue(result.success and result.status == 1, result.message)
        assert_allclose(result.x, x, 1e-7)

    def test_every_method_of_scipy(self):
        for method in ("hybr", "lm", "broyden1", "broyden2", "anderson", "linearmixing", "diagbroyden",
                       "excitingmixing", "krylov", "df-sane", "tensor_equations"):
            with self.subTest(method):
                self.assert_solved(cordon.root(system, [0, 0], (0.5,), method))
        for method in ("hybr", "lm", "broyden1", "df-sane"):
            self.assertLessEqual(set(optimize.root(system, [0, 0], method=method)),
                                 set(cordon.root(system, [0, 0], method=method)))

    def test_every_form_of_jacobian(self):
        self.assert_solved(cordon.root(lambda x: (system(x), jacobian(x)), [0, 0], jac=True))
        self.assert_solved(cordon.root(system, [0, 0], jac=lambda x: sparse.csr_matrix(jacobian(x))))
        skew = np.array([[1.0, 5.0], [0.0, 1.0]])
        result = cordon.root(lambda x: skew @ system(x), [0, 0], jac=lambda x: (skew @ jacobian(x)).T,
                             options={"col_deriv": True})
        self.assert_solved(result)
        triangle = np.zeros((2, 2))
        triangle[np.triu_indices(2)] = result.r
        assert_allclose(result.fjac.T @ triangle, skew @ jacobian(ROOT), 1e-6)

    def test_the_units_of_the_equations_do_not_matter(self):
        for units in ([1e-14, 1e-14], [1e14, 1e14], [1e-3, 1e3]):
            with self.subTest(units):
                self.assert_solved(cordon.root(lambda x: np.multiply(units, system(x)), [0, 0]))

    def test_a_start_at_the_root_and_a_singular_root(self):
        self.assert_solved(cordon.root(system, ROOT))
        result = cordon.root(lambda x: x**2, 1)
        self.assertTrue(result.success and abs(result.x[0]) < 1e-6, result)

    def test_single_precision(self):
        result = cordon.root(lambda x: np.float32(x) ** 2 - np.float32([2, 3e4]), [1, 100])
        self.assertTrue(result.success, result.message)
        assert_allclose(result.x**2, [2, 3e4], 1e-6)

    def test_a_start_without_a_value_is_a_failure(self):
        result = cordon.root(lambda x: np.nan * x, [1, 2])
        self.assertEqual((result.success, result.outcome, list(result.x)), (False, "start", [1, 2]))

    def test_a_minimizer_is_no_root(self):
        for unit in (1e-12, 1, 1e12):
            for method in ("hybr", "lm"):
                self.assertFalse(cordon.root(lambda x: unit * (x**2 + 1), 2, method=method).success)
        self.assert_solved(cordon.root(lambda x: [x[0] - 1, x[0] - 2], 0, method="lm"), 1.5)
        with self.assertRaisesRegex(TypeError, "2 values for 1 unknowns"):
            cordon.root(lambda x: [x[0] - 1, x[0] - 2], 0)

    def test_tolerances_and_limits(self):
        loose, tight = (cordon.root(lambda x: x**3, 1, method="krylov", options={"fatol": tolerance})
                        for tolerance in (1e-3, 1e-12))
        self.assertTrue(loose.success and tight.success)
        self.assertTrue(abs(tight.fun) <= 1e-12 < abs(loose.fun) <= 1e-3)
        self.assert_solved(cordon.root(system, [0, 0], tol=1e-16))
        self.assertEqual(cordon.root(system, [9, 0], options={"maxfev": 4}).status, 2)

    def test_unknowns_keep_their_shape_and_reach_the_callback(self):
        target, seen = np.arange(1.0, 7).reshape(2, 3), []
        result = cordon.root(lambda x: x**2 - target, np.ones((2, 3)), method="krylov",
                             callback=lambda x, f: seen.append(f))
        self.assert_solved(result, np.sqrt(target))
        self.assertEqual(len(seen), result.nit)

    def test_fsolve(self):
        assert_allclose(cordon.fsolve(system, [0, 0], 0.5, jacobian, factor=0.1, diag=[1, 2]), ROOT)
        x, report, status, _ = cordon.fsolve(lambda x: x**3 + np.append(0, x[:-1]) - 3, np.ones(300),
                                             band=(1, 0), full_output=True)
        self.assertTrue(status == 1 and report["nfev"] < 100 and abs(report["fvec"]).max() < 1e-8)
        with self.assertWarns(RuntimeWarning):
            cordon.fsolve(lambda x: x**2 + 1, 1)
