"""What scripts that were written for SciPy do, and count on."""
import unittest
import warnings
from unittest import mock

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, sparse
from scipy.optimize import OptimizeWarning, rosen, rosen_der, rosen_hess

import cordon
from cordon import _minpack

START = [-1.2, 1.0]
T = np.linspace(0, 4, 30)


def decay(t, a, b, c):
    return a * np.exp(-b * t) + c


def cubic(x):
    return [x[0] + (x[0] - x[1])**3 / 2 - 1, (x[1] - x[0])**3 / 2 + x[1]]


def tridiagonal(x):
    return (3 - 2 * x) * x - np.append(0, x[:-1]) - 2 * np.append(x[1:], 0) + 1


class Scripts(unittest.TestCase):
    def test_hints_warn_once_at_the_callers_line(self):
        for word, arguments in [
                ("jac", {"method": "Nelder-Mead", "jac": rosen_der}),
                ("jac", {"method": "Powell", "fun": lambda x: (rosen(x), rosen_der(x)), "jac": True}),
                ("hess", {"method": "BFGS", "jac": rosen_der, "hess": rosen_hess}),
                ("BFGS", {"method": "trust-constr", "hess": cordon.BFGS("damp_update")}),
                ("maxls", {"method": "L-BFGS-B", "options": {"maxls": 50}}),
                ("adaptive", {"method": "Nelder-Mead", "options": {"adaptive": True}}),
                ("initial_simplex", {"method": "Nelder-Mead", "options": {"initial_simplex": np.eye(3, 2)}}),
                ("workers", {"jac": rosen_der, "options": {"workers": 2}}),
                ("'name'", {"constraints": {"type": "ineq", "fun": lambda x: x[0], "name": "right"}})]:
            with self.subTest(word), warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                assert_allclose(cordon.minimize(**{"fun": rosen, "x0": START, **arguments}).x, 1, 1e-5)
                self.assertEqual([(word in str(w.message), w.filename) for w in caught], [(True, __file__)])
        with self.assertWarnsRegex(OptimizeWarning, "tr_options"):
            self.assertTrue(cordon.least_squares(cubic, [0, 0], tr_options={"regularize": False}).success)

    def test_a_target_ends_the_solve_with_success_at_a_feasible_point(self):
        result = cordon.minimize(rosen, [1, 1], method="COBYQA", options={"f_target": 0.5},
                                 constraints={"type": "ineq", "fun": lambda x: 0.5 - x[0]})
        self.assertTrue(result.success and 0.25 <= result.fun <= 0.5 and result.maxcv <= 1e-8)
        self.assertIn("f_target", result.message)

    def test_the_slope_of_a_fixed_variable_is_unknown_to_differences(self):
        self.assertEqual(np.isnan(cordon.minimize(rosen, START, bounds=[(0, 3), (2, 2)]).jac).tolist(),
                         [False, True])

    def test_results_have_the_fields_of_scipys(self):
        for method in ("Nelder-Mead", "Powell", "CG", "BFGS", "L-BFGS-B", "TNC", "SLSQP", "trust-constr"):
            theirs, ours = (module.minimize(rosen, START, method=method) for module in (optimize, cordon))
            self.assertEqual(theirs.keys() - ours.keys(), set(), method)

    def test_complex_roots(self):
        for start, method, jac in [(1j, "krylov", None), (1, "broyden1", None),
                                   (1j, "hybr", lambda z: 2 * z)]:
            result = cordon.root(lambda z: z**2 - (3 + 4j), [start], method=method, jac=jac)
            assert_allclose([result.x, result.fun], [[2 + 1j], [0]], atol=1e-8)

    def test_krylov_needs_few_calls_and_fewer_with_a_preconditioner(self):
        plain = cordon.root(tridiagonal, -np.ones(1000), method="krylov")
        self.assertTrue(plain.success and plain.nfev < 100)
        inverse = np.linalg.inv(sparse.diags([-1, 6, -2], [-1, 0, 1], (1000, 1000), dtype=float).toarray())
        helped = cordon.root(tridiagonal, -np.ones(1000), method="krylov",
                             options={"jac_options": {"inner_M": inverse}})
        self.assertTrue(helped.success and helped.nfev < plain.nfev)

    def test_a_wrong_jacobian_gives_way_to_differences(self):
        with self.assertWarnsRegex(RuntimeWarning, "jac disagrees"):
            x = cordon.fsolve(cubic, [0, 0], fprime=lambda x: np.ones((2, 2)))
        assert_allclose(cubic(x), 0, atol=1e-8)

    def test_a_fit_in_single_precision_succeeds(self):
        t, y = np.float32(T), np.float32(decay(T, 2.5, 1.3, 0.5) + 0.01 * np.sin(40 * T))
        fit = cordon.least_squares(lambda p: decay(t, *np.float32(p)) - y, [1, 1, 1])
        self.assertTrue(fit.success, fit.message)

    def test_leastsq_may_take_the_place_of_scipys(self):
        _minpack._first_pivot.cache_clear()
        with mock.patch.object(optimize, "leastsq", cordon.leastsq):
            self.assertEqual(len(optimize.leastsq(cubic, [0, 0], full_output=True)[2]["ipvt"]), 2)

    def test_plain_calls_give_the_bits_of_general_ones(self):
        plain, general = cordon.root(cubic, [0, 0]), cordon.root(cubic, [0, 0], options={})
        self.assertEqual(plain.keys(), general.keys())
        for name in plain:
            assert_array_equal(plain[name], general[name], name)
        y = decay(T, 2.5, 1.3, 0.5) + 0.01 * np.sin(40 * T)
        for sigma in (None, 1 + T):
            for found, wanted in zip(cordon.curve_fit(decay, T, y, sigma=sigma),
                                     cordon.curve_fit(decay, T, y, sigma=sigma, full_output=True)):
                assert_array_equal(found, wanted)

    def test_plain_calls_still_check_what_the_function_returns(self):
        for late in ([1.0], [1j, 0], None, [[1], [2, 3]]):
            with self.subTest(late), self.assertRaisesRegex(ValueError, "result of fun"):
                cordon.root(lambda x: late if x[0] else x + 1, [0, 0])
