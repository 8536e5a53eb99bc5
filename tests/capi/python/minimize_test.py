"""minimize without constraints, beside SciPy's."""
import contextlib
import io
import pickle
import unittest

import numpy as np
from numpy.testing import assert_allclose
from scipy import optimize, sparse
from scipy.optimize import rosen, rosen_der, rosen_hess, rosen_hess_prod
from scipy.sparse.linalg import aslinearoperator

import cordon

START = [-1.2, 1.0, 0.8]
VALUES, GRADIENT, HESSIAN = {}, {"jac": rosen_der}, {"jac": rosen_der, "hess": rosen_hess}
METHODS = {None: GRADIENT, "Nelder-Mead": VALUES, "Powell": VALUES, "COBYLA": VALUES, "CG": GRADIENT,
           "BFGS": GRADIENT, "L-BFGS-B": GRADIENT, "TNC": GRADIENT, "SLSQP": GRADIENT, "Newton-CG": HESSIAN,
           "dogleg": HESSIAN, "trust-ncg": HESSIAN, "trust-krylov": HESSIAN, "trust-exact": HESSIAN,
           "trust-constr": HESSIAN}
INTERNAL_FIELDS = {"final_simplex", "direc", "cg_stop_cond", "constr_penalty", "barrier_parameter",
                   "barrier_tolerance"}


class Counted:
    def __init__(self, function):
        self.function, self.points = function, []

    def __call__(self, x, *rest):
        self.points.append(x)
        return self.function(x, *rest)


class Minimize(unittest.TestCase):
    def assert_solved(self, result, x=1.0):
        self.assertTrue(result.success, result.message)
        assert_allclose(result.x, x, atol=1e-6)

    def test_every_method_of_scipy_has_its_fields_and_statuses(self):
        for method, given in METHODS.items():
            with self.subTest(method):
                self.assert_solved(cordon.minimize(rosen, START, method=method, **given))
                ours, theirs = (module.minimize(rosen, [1.001, 1.002], method=method, **given)
                                for module in (cordon, optimize))
                self.assertLessEqual(set(theirs) - INTERNAL_FIELDS, set(ours))
                self.assertIsInstance(ours, optimize.OptimizeResult)
                if theirs.success and method != "TNC":  # which has three statuses for success
                    self.assertEqual(ours.status, theirs.status)
                limit = {"maxfun" if method == "TNC" else "maxiter": 2}
                ours, theirs = (module.minimize(rosen, [3, 5, 2], method=method, options=limit, **given)
                                for module in (cordon, optimize))
                self.assertEqual((ours.success, ours.status), (False, theirs.status))

    def test_cordons_methods_and_options(self):
        result = cordon.minimize(rosen, START, method="trust_region", options={"curvature": "psb"},
                                 **GRADIENT)
        self.assert_solved(result)
        self.assertEqual((result.method, result.outcome), ("trust_region", "converged"))
        self.assertIn("psb", result.parts)
        self.assertEqual(cordon.minimize(rosen, START, method="auto").method, "interpolation")

    def test_every_form_of_gradient(self):
        for jac in (None, False, "2-point", "3-point", "cs", rosen_der, lambda x: list(rosen_der(x))):
            with self.subTest(jac):
                self.assert_solved(cordon.minimize(rosen, START, jac=jac))
        both = Counted(lambda x: (rosen(x), rosen_der(x)))
        result = cordon.minimize(both, START, jac=True)
        self.assert_solved(result)
        self.assertEqual(len({x.tobytes() for x in both.points}), result.nfev)

    def test_every_form_of_hessian(self):
        forms = [rosen_hess, lambda x: sparse.dia_matrix(rosen_hess(x)), lambda x: np.asmatrix(rosen_hess(x)),
                 lambda x: aslinearoperator(rosen_hess(x)), "2-point", "3-point", "cs", cordon.BFGS(),
                 cordon.SR1()]
        for hess in forms:
            with self.subTest(hess):
                self.assert_solved(cordon.minimize(rosen, START, jac=rosen_der, hess=hess))
        self.assertIn("sr1", cordon.minimize(rosen, START, jac=rosen_der, hess=cordon.SR1()).parts)

    def test_counts_are_the_calls(self):
        for name, second in (("hess", rosen_hess), ("hessp", rosen_hess_prod)):
            fun, jac, second = Counted(rosen), Counted(rosen_der), Counted(second)
            result = cordon.minimize(fun, START, method="trust-ncg", jac=jac, **{name: second})
            self.assert_solved(result)
            self.assertEqual([result.nfev, result.njev, result.nhev],
                             [len(f.points) for f in (fun, jac, second)])
            self.assertGreater(result.nhev, 1)

    def test_positional_arguments_reach_every_function(self):
        for args in ((3.0,), 3.0):
            result = cordon.minimize(lambda x, a: (x - a) ** 2, 0, args, "Newton-CG",
                                     lambda x, a: 2 * (x - a), lambda x, a: 2 + 0 * a, None, [(None, 2)], (),
                                     1e-9, None, {"maxiter": 1e2})
            self.assert_solved(result, [2.0])
            self.assertIsInstance(result.fun, float)

    def test_every_form_of_bounds(self):
        forms = [[(None, 0.5), (-np.inf, None), (0.1, 0.1)], np.array([[-9, 0.5], [-9, 9], [0.1, 0.1]]),
                 cordon.Bounds([-9, -9, 0.1], [0.5, 9, 0.1], keep_feasible=True), cordon.Bounds(0, 0.5),
                 [(0, 0.5)]]
        for bounds in forms:
            for jac in (None, "cs"):
                fun = Counted(rosen)
                expected = optimize.minimize(rosen, [0.3, 0.1, 0.1], jac=rosen_der, tol=1e-14,
                                             bounds=bounds * 3 if bounds is forms[-1] else bounds)
                self.assert_solved(cordon.minimize(fun, [2, 0.1, 0.1], jac=jac, bounds=bounds), expected.x)
                self.assertLessEqual(max(x[0].real for x in fun.points), 0.5)

    def test_a_sparse_pattern_may_grow(self):
        iterates = []
        result = cordon.minimize(rosen, np.zeros(60), jac=rosen_der, callback=iterates.append,
                                 hess=lambda x: sparse.csr_matrix(rosen_hess(x)))
        self.assert_solved(result)
        self.assertEqual(len(iterates), result.nit)
        short = cordon.minimize(rosen, np.zeros(60), jac=rosen_der, options={"maxiter": 9},
                                hess=lambda x: sparse.csr_matrix(rosen_hess(x)))
        self.assertEqual((short.nit, short.outcome), (9, "iterations"))

    def test_tolerances(self):
        loose, tight = (cordon.minimize(lambda x: x[0] ** 4, [5.0], jac=lambda x: 4 * x**3, tol=tol)
                        for tol in (1e-2, 1e-12))
        self.assertTrue(1e-4 < abs(loose.jac[0]) <= 1e-2 and abs(tight.jac[0]) <= 1e-12)
        for method, options in (("L-BFGS-B", {"ftol": 1e-20, "maxcor": 5, "maxls": 20}),
                                ("SLSQP", {"ftol": 1e-15}), ("Nelder-Mead", {"xatol": 1e-8, "fatol": 1e-8}),
                                ("COBYLA", {"rhobeg": 0.5})):
            self.assert_solved(cordon.minimize(rosen, START, method=method, options=options))

    def test_steps_of_differences(self):
        fun = Counted(lambda x: np.float32((x[0] - 1) ** 2))
        result = cordon.minimize(fun, [3.0], options={"eps": 1e-2})
        assert_allclose(abs(fun.points[1] - fun.points[0]), 1e-2)
        self.assert_solved(result)

    def test_a_cost_in_large_units(self):
        t = np.linspace(0, 10, 50)
        data = 3e5 * np.exp(-0.3 * t) + 3e3 * np.random.default_rng(0).standard_normal(50)
        result = cordon.minimize(lambda p: np.sum((p[0] * np.exp(-p[1] * t) - data) ** 2) * 1e6, [1e5, 0.1])
        self.assertTrue(result.success, result.message)
        expected = optimize.curve_fit(lambda t, a, b: a * np.exp(-b * t), t, data, [3e5, 0.3])[0]
        assert_allclose(result.x, expected, 1e-6)

    def test_limit_on_evaluations(self):
        for method, name in (("Nelder-Mead", "maxfev"), ("L-BFGS-B", "maxfun")):
            result = cordon.minimize(rosen, START, method=method, options={name: 17})
            self.assertEqual((result.success, result.nfev, result.fun), (False, 17, rosen(result.x)))

    def test_workers_get_the_points_of_differences(self):
        stencils = []
        result = cordon.minimize(rosen, START,
                                 options={"workers": lambda f, xs: stencils.append(xs) or map(f, xs)})
        self.assert_solved(result)
        self.assertEqual(result.njev, len(stencils))

    def test_the_gradient_at_a_limit(self):
        result = cordon.minimize(rosen, START, method="CG", options={"maxiter": 4})
        assert_allclose(result.jac, rosen_der(result.x), atol=1e-4)

    def test_failures_are_not_successes(self):
        for method in METHODS:
            result = cordon.minimize(lambda x: np.nan, START, method=method)
            self.assertEqual((result.success, result.outcome, list(result.x)), (False, "start", START))
        self.assertEqual(cordon.minimize(lambda x: -x[0], [0.0]).outcome, "unbounded")
        self.assertFalse(cordon.minimize(rosen, START, jac=lambda x: -rosen_der(x),
                                         options={"maxiter": 200}).success)

    def test_callbacks(self):
        plain, named, paired = [], [], []
        result = cordon.minimize(rosen, START, callback=plain.append, options={"return_all": True})
        cordon.minimize(rosen, START, callback=lambda intermediate_result: named.append(intermediate_result))
        self.assertEqual(len(plain), result.nit)
        assert_allclose(result.allvecs, [START, *plain])
        assert_allclose([state.fun for state in named], [rosen(x) for x in plain])
        result = cordon.minimize(rosen, START, method="trust-constr",
                                 callback=lambda x, state: paired.append(x) or state.nit == 3)
        self.assertEqual((len(paired), result.status, result.success), (3, 3, False))

        def stop(x):
            raise StopIteration

        result = cordon.minimize(rosen, START, callback=stop)
        self.assertEqual((result.nit, result.status, result.success), (1, 99, False))

    def test_prints_only_when_asked(self):
        lines = []
        for options in ({}, {"disp": True}, {"verbose": 2}):
            with contextlib.redirect_stdout(io.StringIO()) as output:
                result = cordon.minimize(rosen, START, method="trust-constr", options=options)
            lines.append(output.getvalue().count("\n"))
        self.assertTrue(0 == lines[0] < lines[1] < result.nit < lines[2], lines)

    def test_results_can_be_pickled(self):
        for method in ("BFGS", "L-BFGS-B", "trust-constr"):
            self.assert_solved(pickle.loads(pickle.dumps(cordon.minimize(rosen, START, method=method))))

    def test_as_a_method_of_scipy(self):
        result = optimize.minimize(lambda x, a: (a * rosen(x), a * rosen_der(x)), START, (2.0,), jac=True,
                                   method=cordon.scipy_method, tol=1e-9, bounds=[(-2, 2)] * 3,
                                   constraints={"type": "eq", "fun": lambda x: x[0] - x[1]},
                                   options={"method": "interior", "maxiter": 200})
        self.assertEqual(result.method, "interior")
        self.assertLess(result.optimality, 1e-9)
        self.assert_solved(cordon.minimize(rosen, START, method=cordon.scipy_method))
        self.assert_solved(optimize.basinhopping(rosen, START, 1, seed=1, minimizer_kwargs={
            "method": cordon.scipy_method}).lowest_optimization_result)

    def test_bad_arguments_are_named(self):
        cases = [
            ("unknown method 'bfg'", {"method": "bfg"}),
            ("did you mean 'maxiter'", {"options": {"maxitr": 3}}),
            ("max_iterations", {"options": {"max_iterations": -1}}),
            ("initial_simplex has the shape", {"options": {"initial_simplex": np.eye(3)}}),
            ("tol must be", {"tol": -1.0}),
            ("these can", {"method": "CG", "constraints": {"type": "eq", "fun": sum}}),
            ("jac must be", {"jac": "4-point"}),
            ("jac must be", {"jac": np.ones(3)}),
            ("hess must be", {"hess": np.eye(3)}),
            ("must return a pair", {"jac": True}),
            (r"jac has the shape \(2,\), but must have 3 entries", {"jac": lambda x: x[:2]}),
            (r"hess has the shape \(2, 2\)", {"jac": rosen_der, "hess": lambda x: np.eye(2)}),
            ("hessp has 2 entries", {"jac": rosen_der, "hessp": lambda x, p: p[:2]}),
            ("fun has 3 entries", {"fun": lambda x: x}),
            ("it is None", {"fun": lambda x: None}),
            ("complex", {"fun": lambda x: 1j}),
            ("x0 must be a vector", {"x0": np.ones((2, 2))}),
            ("x0 must be a vector", {"x0": []}),
            ("infs or NaNs", {"x0": [1, np.nan]}),
            ("has 2 entries", {"bounds": [(0, 1)] * 2}),
            ("exceeds", {"bounds": [(1, 0)] * 3}),
            ("for each variable", {"bounds": (0, 1)}),
        ]
        for message, arguments in cases:
            with self.subTest(message), self.assertRaisesRegex(ValueError, message):
                cordon.minimize(**{"fun": rosen, "x0": START, **arguments})
