"""What crosses between Python and the library: exceptions, signals, arrays and threads."""
import ctypes
import gc
import pickle
import signal
import sys
import unittest
import weakref
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import rosen, rosen_der, rosen_hess, rosen_hess_prod

import cordon
from cordon import _plain_solves, _problem

START = np.array([-1.2, 1.0])


def residuals(x):
    return np.array([10 * (x[1] - x[0] ** 2), 1 - x[0]])


def circle(fun=lambda x: x @ x, jac=lambda x: 2 * x, hess=lambda x, v: 2 * v[0] * np.eye(2)):
    return cordon.minimize(rosen, START, jac=rosen_der,
                           constraints=cordon.NonlinearConstraint(fun, 1, 1, jac, hess))


def nested(inner):
    return cordon.minimize(lambda x: x @ x + cordon.minimize(inner, [1, 1]).fun, [1.0])


# Each solve takes a wrapper for one of its callbacks.
SOLVES = {
    "fun": lambda wrap: cordon.minimize(wrap(rosen), START),
    "jac": lambda wrap: cordon.minimize(rosen, START, jac=wrap(rosen_der)),
    "hess": lambda wrap: cordon.minimize(rosen, START, jac=rosen_der, hess=wrap(rosen_hess)),
    "hessp": lambda wrap: cordon.minimize(rosen, START, jac=rosen_der, hessp=wrap(rosen_hess_prod)),
    "callback": lambda wrap: cordon.minimize(rosen, START, callback=wrap(len)),
    "constraint": lambda wrap: circle(fun=wrap(lambda x: x @ x)),
    "its jac": lambda wrap: circle(jac=wrap(lambda x: 2 * x)),
    "its hess": lambda wrap: circle(hess=wrap(lambda x, v: 2 * v[0] * np.eye(2))),
    "residuals": lambda wrap: cordon.least_squares(wrap(residuals), START),
    "loss": lambda wrap: cordon.least_squares(residuals, START,
                                              loss=cordon.ConvexLoss(wrap(lambda r: abs(r).sum()), np.sign)),
    "root": lambda wrap: cordon.root(wrap(residuals), START),
    "nested": lambda wrap: nested(wrap(rosen)),
}


def failing(error, call):
    calls = []

    def wrap(function):
        def wrapped(*arguments):
            calls.append(None)
            if len(calls) == call:
                raise error
            return function(*arguments)
        return wrapped
    return wrap, calls


class Callbacks(unittest.TestCase):
    def test_an_exception_surfaces_as_itself_and_ends_the_calls(self):
        for name, solve in SOLVES.items():
            for error, call in ((KeyError("mine"), 1), (KeyboardInterrupt(), 2), (SystemExit(3), 3),
                                (ValueError(), 4)):
                wrap, calls = failing(error, call)
                with self.subTest(name, call=call):
                    with self.assertRaises(type(error)) as caught:
                        solve(wrap)
                    self.assertIs(caught.exception, error)
                    self.assertEqual(len(calls), call)

    def test_arrays_may_be_kept_or_changed(self):
        for name, solve in SOLVES.items():
            kept = []

            def wrap(function):
                def wrapped(*arrays):
                    answer = function(*arrays)
                    for array in arrays:
                        array[:] = np.nan
                    kept.extend(arrays)
                    return answer
                return wrapped

            with self.subTest(name):
                assert_array_equal(solve(wrap).x, solve(lambda function: function).x)
                self.assertTrue(np.isnan(np.concatenate(kept)).all())
        assert_array_equal(START, [-1.2, 1.0])

    def test_a_function_may_reuse_its_output(self):
        out = np.empty(2)
        result = cordon.least_squares(lambda x: np.copyto(out, residuals(x)) or out, START, diff_step=1e-6)
        assert_allclose(result.x, 1)

    def test_ctrl_c_while_the_library_computes(self):
        """The log goes to a C function that simulates Ctrl-C, so no Python runs until the next callback."""
        def with_interrupting_log(*arguments):
            options = usual(*arguments)
            options.call("set_log", ctypes.cast(ctypes.pythonapi.PyErr_SetInterrupt, cordon.abi.log_fn), None)
            return options

        usual = _problem.make_options
        self.addCleanup(signal.signal, signal.SIGINT, signal.getsignal(signal.SIGINT))
        signal.signal(signal.SIGINT, signal.default_int_handler)
        for name, solve in SOLVES.items():
            with self.subTest(name), mock.patch.object(_problem, "make_options", with_interrupting_log), \
                    mock.patch.multiple(_plain_solves, make_options=with_interrupting_log, _idle={}):
                self.assertRaises(KeyboardInterrupt, solve, lambda function: function)
        self.assertTrue(cordon.minimize(rosen, START).success)

    def test_threads_keep_their_own_answers_and_exceptions(self):
        def work(k):
            wrap, _ = failing(LookupError(k), call=20 * (k % 2))
            try:
                return cordon.minimize(wrap(rosen), START + k / 10).x.tolist()
            except LookupError as error:
                return error.args

        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(1e-5)
        with ThreadPoolExecutor(4) as pool:
            self.assertEqual(list(pool.map(work, range(8))), list(map(work, range(8))))

    def test_a_solve_inside_a_callback(self):
        def cube_root(x):
            with self.assertRaises(ZeroDivisionError):
                cordon.root(lambda y: y if y[0] == 1 else 1 // 0, 1.0)
            return cordon.root(lambda y: y**3 - x, 1.0).x

        assert_allclose(cordon.least_squares(lambda x: cube_root(x) - 2, 1.0).x, 8)

    def test_nothing_outlives_the_solve(self):
        watched = []

        def wrap(function):
            def wrapped(*arguments):
                return function(*arguments)
            watched.append(weakref.ref(wrapped))
            return wrapped

        results = [solve(wrap) for solve in SOLVES.values()]
        # A result keeps the objective until its inverse Hessian has been worked out.
        results = [pickle.loads(pickle.dumps(result)) for result in results]
        gc.collect()
        self.assertEqual([reference() for reference in watched], [None] * len(results))
