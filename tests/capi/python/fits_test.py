"""least_squares, leastsq and curve_fit, beside SciPy's."""
import unittest

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, sparse
from scipy.sparse.linalg import aslinearoperator

import cordon

TIMES = np.linspace(0, 4, 30)
DATA = 2.5 * np.exp(-1.3 * TIMES) + 0.5 + 0.05 * np.random.default_rng(1).standard_normal(30)
SPOILED = DATA + (np.arange(30) % 9 == 4)
START = [1.0, 1.0, 0.0]
TIGHT = {"ftol": 1e-15, "xtol": 1e-15, "gtol": 1e-15}


def decay(t, a, b, c):
    return a * np.exp(-b * t) + c


def decay_slopes(t, a, b, c):
    return np.column_stack([np.exp(-b * t), -a * t * np.exp(-b * t), np.ones_like(t)])


def misfit(p, data=DATA, *, times=TIMES):
    return decay(times, *p) - data


def slopes(p, data=DATA, *, times=TIMES):
    return decay_slopes(times, *p)


def tridiagonal(x):
    return (3 - 2 * x) * x + 1 - np.append(0, x[:-1]) - 2 * np.append(x[1:], 0)


class LeastSquares(unittest.TestCase):
    def assert_like_scipy(self, **arguments):
        ours = cordon.least_squares(misfit, START, **arguments)
        theirs = optimize.least_squares(misfit, START, **{**arguments, **TIGHT})
        self.assertTrue(ours.success, ours.message)
        self.assertLessEqual(set(theirs), set(ours))
        for name in ("x", "cost", "fun", "grad", "active_mask", "optimality"):
            assert_allclose(ours[name], theirs[name], atol=2e-6, err_msg=name)
        assert_allclose(ours.jac @ np.eye(3), theirs.jac @ np.eye(3), atol=1e-4)
        return ours

    def test_methods_and_jacobians(self):
        for method in ("trf", "dogbox", "lm"):
            for jac in ("2-point", slopes):
                with self.subTest(method, jac=jac):
                    self.assert_like_scipy(method=method, jac=jac)
        for jac in ("3-point", "cs", lambda p: sparse.csc_matrix(slopes(p)),
                    lambda p: aslinearoperator(slopes(p))):
            with self.subTest(jac):
                self.assert_like_scipy(jac=jac)

    def test_other_arguments(self):
        for arguments in ({"x_scale": "jac"}, {"x_scale": [10, 1, 0.1]}, {"diff_step": 1e-7},
                          {"tr_solver": "exact"}, {"tr_solver": "lsmr"},
                          {"args": [2 * DATA], "kwargs": {"times": 2 * TIMES}, "jac": slopes},
                          {"bounds": (0, [2, 1.1, np.inf])},
                          {"bounds": cordon.Bounds([0, 0.9, -1], [9, 9, 0.1])}, TIGHT):
            with self.subTest(arguments):
                self.assert_like_scipy(**arguments)

    def test_losses(self):
        def own(z):
            return np.array([2 * np.sqrt(1 + z), (1 + z) ** -0.5, -0.5 * (1 + z) ** -1.5])

        for loss in ("soft_l1", "huber", "cauchy", "arctan", own):
            for jac in ("2-point", slopes):
                with self.subTest(loss, jac=jac):
                    self.assert_like_scipy(loss=loss, f_scale=0.3, args=(SPOILED,), jac=jac)

    def test_nonsmooth_losses_agree_with_linear_programs(self):
        basis, m = np.vander(TIMES, 3), TIMES.size

        def by_linprog(slack):
            rows = np.block([[basis, -slack], [-basis, -slack]])
            return optimize.linprog([0] * 3 + [1] * slack.shape[1], rows, np.append(SPOILED, -SPOILED),
                                    bounds=(None, None)).fun

        least_sum, least_maximum = by_linprog(np.eye(m)), by_linprog(np.ones((m, 1)))
        for loss, cost in (("l1", least_sum), (cordon.ConvexLoss(lambda r: abs(r).sum(), np.sign), least_sum),
                           ("linf", least_maximum),
                           (cordon.PolyhedralLoss(sparse.vstack([sparse.eye(m), -sparse.eye(m)])),
                            least_maximum)):
            result = cordon.least_squares(lambda p: basis @ p - SPOILED, START, lambda p: basis, loss=loss)
            self.assertTrue(result.success, result.message)
            assert_allclose(result.cost, cost, 1e-7)

    def test_jac_sparsity_saves_evaluations(self):
        n = 500
        result = cordon.least_squares(tridiagonal, -np.ones(n),
                                      jac_sparsity=sparse.diags([1.0] * 3, [-1, 0, 1], (n, n)))
        self.assertTrue(result.success and result.cost < 1e-16 and sparse.issparse(result.jac))
        self.assertLess(result.total_nfev, 100)

    def test_max_nfev_leaves_out_differences(self):
        result = cordon.least_squares(misfit, START, max_nfev=3)
        self.assertEqual((result.success, result.status, result.nfev), (False, 0, 3))
        self.assertGreater(result.total_nfev, 6)
        assert_allclose(result.jac, slopes(result.x), atol=1e-6)

    def test_loose_tolerances_end_the_fit_early(self):
        full = cordon.least_squares(misfit, START)
        for name, status in (("ftol", 2), ("xtol", 3)):
            result = cordon.least_squares(misfit, START, **{name: 0.05})
            self.assertEqual((result.success, result.status), (True, status))
            self.assertLess(result.nfev, full.nfev)

    def test_a_wrong_jacobian_is_no_success(self):
        self.assertFalse(cordon.least_squares(misfit, START, lambda p: -slopes(p)).success)

    def test_callback_and_workers(self):
        states, stencils = [], []
        result = cordon.least_squares(misfit, START,
                                      callback=lambda intermediate_result: states.append(intermediate_result),
                                      workers=lambda f, points: stencils.append(points) or map(f, points))
        self.assertEqual((len(states), states[-1].cost), (result.nit, result.cost))
        self.assertEqual(result.njev, len(stencils))
        self.assertEqual(result.nfev + sum(map(len, stencils)), result.total_nfev)
        assert_array_equal(cordon.least_squares(misfit, START, workers=2).x, result.x)
        self.assertEqual(cordon.least_squares(misfit, START, callback=lambda x: next(iter(()))).status, -2)

    def test_bad_arguments_are_named(self):
        cases = [("infeasible", {"bounds": (2, 3)}), ("x_scale must be positive", {"x_scale": -1}),
                 ("key 'tol'", {"tr_solver": "lsmr", "tr_options": {"tol": 1}}), ("hubr", {"loss": "hubr"}),
                 ("f_scale", {"f_scale": 0}),
                 (r"must have the shape \(30, 3\)", {"jac": lambda p: slopes(p).T}),
                 (r"must have the shape \(30, 3\)", {"jac_sparsity": np.eye(3)}),
                 ("not finite in the initial point", {"args": (np.nan,)}),
                 ("must have", {"loss": lambda z: z}),
                 ("but must have 30", {"fun": lambda p: misfit(p)[:30 if p[0] == 1 else 29]})]
        for message, arguments in cases:
            with self.subTest(message), self.assertRaisesRegex(ValueError, message):
                cordon.least_squares(**{"fun": misfit, "x0": START, **arguments})

    def test_leastsq(self):
        for arguments in ({}, {"Dfun": lambda p: slopes(p).T, "col_deriv": True},
                          {"epsfcn": 1e-12, "factor": 0.1, "diag": [1, 2, 4]}):
            x, covariance, report, _, status = cordon.leastsq(misfit, START, full_output=True, **arguments)
            theirs = optimize.leastsq(misfit, START, full_output=True, **arguments)
            self.assertIn(status, (1, 2, 3, 4))
            assert_allclose(x, theirs[0], 1e-5)
            assert_allclose(covariance, theirs[1], 1e-3)
            assert_array_equal(report["ipvt"], theirs[2]["ipvt"])
            assert_allclose(*[abs(np.triu(each["fjac"].T[:3])) for each in (report, theirs[2])], 1e-3)
        with self.assertWarns(RuntimeWarning):
            self.assertEqual(cordon.leastsq(misfit, START, maxfev=5)[1], 5)


class CurveFit(unittest.TestCase):
    def test_agrees_with_scipy(self):
        sigma = np.linspace(0.03, 0.1, 30)
        correlated = np.outer(sigma, sigma) * 0.5 ** abs(np.subtract.outer(range(30), range(30)))
        for arguments in ({}, {"p0": START, "sigma": sigma},
                          {"sigma": sigma, "absolute_sigma": True, "jac": decay_slopes},
                          {"sigma": correlated}, {"sigma": correlated, "jac": decay_slopes, "maxfev": 500},
                          {"bounds": (0, [2, 3, np.inf]), "maxfev": 500}, {"method": "lm"},
                          {"method": "dogbox", "jac": "cs", "loss": "soft_l1", "f_scale": 0.1}):
            with self.subTest(arguments):
                ours, theirs = (module.curve_fit(decay, list(TIMES), DATA, full_output=True, **arguments)
                                for module in (cordon, optimize))
                assert_allclose(ours[0], theirs[0], 1e-4)
                assert_allclose(ours[1], theirs[1], 2e-3)
                assert_allclose(ours[2]["fvec"], theirs[2]["fvec"], atol=1e-3)
                self.assertLessEqual(set(theirs[2]), set(ours[2]))
                self.assertIn(ours[4], (1, 2, 3, 4))

    def test_the_units_of_the_data_do_not_matter(self):
        expected = cordon.curve_fit(decay, TIMES, DATA)[0]
        for unit in (1e-15, 1e-6, 1e6, 1e15):
            for jac in (None, decay_slopes):
                with self.subTest(unit, jac=jac):
                    found = cordon.curve_fit(decay, TIMES, unit * DATA, [unit, 1, unit], jac=jac)[0]
                    assert_allclose(found / [unit, 1, unit], expected, 1e-5)

    def test_xdata_of_several_rows_or_any_object(self):
        rows = np.array([TIMES, TIMES**2])
        assert_allclose(cordon.curve_fit(lambda x, a, b: a * x[0] + b * x[1], tuple(rows), [2, 3] @ rows)[0],
                        [2, 3])
        assert_allclose(cordon.curve_fit(lambda x, a: a * x["t"], {"t": TIMES}, 2 * TIMES)[0], [2])

    def test_a_model_in_single_precision(self):
        found = cordon.curve_fit(lambda t, a, b, c: decay(t, a, b, c).astype(np.float32), TIMES, DATA)
        for ours, theirs in zip(found, optimize.curve_fit(decay, TIMES, DATA)):
            assert_allclose(ours, theirs, 2e-3)

    def test_one_number_for_ydata(self):
        for ours, theirs in zip(cordon.curve_fit(lambda t, *p: misfit(p), TIMES, 0, START, jac=decay_slopes),
                                optimize.curve_fit(decay, TIMES, DATA)):
            assert_allclose(ours, theirs, 1e-3)

    def test_nan_policy(self):
        holed = np.where(np.arange(30) == 7, np.nan, DATA)
        assert_array_equal(cordon.curve_fit(decay, TIMES, holed, sigma=np.ones(30), nan_policy="omit")[0],
                           cordon.curve_fit(decay, np.delete(TIMES, 7), np.delete(DATA, 7))[0])
        for nan_policy in (None, "raise"):
            with self.assertRaisesRegex(ValueError, "(?i)nan"):
                cordon.curve_fit(decay, TIMES, holed, nan_policy=nan_policy)

    def test_a_covariance_that_cannot_be_estimated(self):
        for model, count in ((lambda t, a, unused: a * t, 30), (lambda t, a, b: a * t + b, 2)):
            with self.assertWarns(cordon.OptimizeWarning):
                self.assertTrue(np.isinf(cordon.curve_fit(model, TIMES[:count], DATA[:count])[1]).all())

    def test_failures(self):
        with self.assertRaisesRegex(RuntimeError, "Optimal parameters not found"):
            cordon.curve_fit(decay, TIMES, DATA, maxfev=5)
        with self.assertRaisesRegex(TypeError, "tolerance"):
            cordon.curve_fit(decay, TIMES, DATA, tolerance=1)
        for message, arguments in (("incorrect shape", {"sigma": [1, 2]}), ("0 or NaN", {"sigma": 0 * DATA}),
                                   ("positive definite", {"sigma": -np.eye(30)}), ("empty", {"ydata": []}),
                                   ("f has 30 entries", {"ydata": DATA[1:]}),
                                   ("give p0", {"f": lambda t, *p: t})):
            with self.subTest(message), self.assertRaisesRegex(ValueError, message):
                cordon.curve_fit(**{"f": decay, "xdata": TIMES, "ydata": DATA, **arguments})
