"""The field hess_inv."""
import copy
import pickle
import unittest

import numpy as np
from numpy.testing import assert_allclose
from scipy.optimize import OptimizeResult, OptimizeWarning, rosen, rosen_der, rosen_hess

import cordon

T = np.linspace(0, 4, 50)
Y = 2.5 * np.exp(-1.3 * T) + 0.5 + 0.05 * np.random.default_rng(1).normal(size=T.size)


def misfit(p):
    return (p[0] * np.exp(-p[1] * T) + p[2] - Y) / 0.05


def as_matrix(inverse):
    return inverse if isinstance(inverse, np.ndarray) else inverse.todense()


class InverseHessian(unittest.TestCase):
    def test_it_gives_the_error_bars_of_a_fit(self):
        _, covariance = cordon.curve_fit(lambda _, *p: misfit(p), T, 0 * T, np.ones(3), absolute_sigma=True)
        for method in (None, "BFGS", "L-BFGS-B"):
            result = cordon.minimize(lambda p: misfit(p) @ misfit(p) / 2, np.ones(3), method=method)
            assert_allclose(np.diag(as_matrix(result.hess_inv)), np.diag(covariance), 0.05)

    def test_it_is_exact_from_any_derivatives_and_at_a_bound(self):
        def inside(function):
            return lambda x: self.assertLessEqual(x[0], 0.5) or function(x)

        for given in ({}, {"jac": inside(rosen_der)}, {"jac": rosen_der, "hess": rosen_hess}):
            result = cordon.minimize(inside(rosen), [0, 0], bounds=[(None, 0.5), (None, None)], **given)
            assert_allclose(as_matrix(result.hess_inv), np.linalg.inv(rosen_hess(result.x)), 0.01)

    def test_its_steps_follow_the_widths_and_not_the_positions(self):
        def line(x):
            return 1e4 + np.log1p(((x[0] - 6563) / 0.3)**2) + ((x[1] - 1e-9) / 1e-10)**2 / 2 + x[2]**2

        assert_allclose(np.diag(cordon.minimize(line, [6563.1, 2e-9, 0]).hess_inv), [0.045, 1e-20, 0.5], 0.01)

    def test_many_variables_get_an_operator(self):
        d = np.linspace(1, 9, 1500)
        result = cordon.minimize(lambda x: d @ (x - 1)**2 / 2, 0 * d, jac=lambda x: d * (x - 1))
        assert_allclose(result.hess_inv @ d, 1, 1e-3)

    def test_it_costs_nothing_until_it_is_read_in_any_way(self):
        for read in (lambda r: r.hess_inv, lambda r: r.get("hess_inv"), lambda r: dict(r)["hess_inv"],
                     lambda r: {**r}["hess_inv"], lambda r: dict(r.items())["hess_inv"],
                     lambda r: r.pop("hess_inv"), lambda r: copy.deepcopy(r).hess_inv,
                     lambda r: pickle.loads(pickle.dumps(r)).hess_inv):
            calls = []
            result = cordon.minimize(lambda x: calls.append(x) or 2 * x[0]**2, [1.0])
            self.assertTrue(isinstance(result, OptimizeResult) and "hess_inv" in result)
            self.assertEqual(len(calls), result.nfev)
            assert_allclose(read(result), [[0.25]], 1e-6)

    def test_it_falls_back_with_a_warning(self):
        centre = [1.0]
        moved = cordon.minimize(lambda x: (x[0] - centre[0])**2, [0.0])
        centre[0] = 5.0
        with self.assertWarnsRegex(OptimizeWarning, "no longer"):
            assert_allclose(moved.hess_inv, [[0.5]], 1e-3)
        with self.assertWarnsRegex(OptimizeWarning, "not positive definite"):
            self.assertEqual(cordon.minimize(lambda x: (x[0] - 1)**2, [0, 0]).hess_inv.shape, (2, 2))
