"""cyipopt, to be run with libcordon-ipopt preloaded."""
import unittest

import cyipopt
import numpy as np
from scipy.optimize import rosen, rosen_der, rosen_hess


class Disc:
    """The point of the unit disc, with x at most 1/2, that is nearest to (2, 2)."""

    def __init__(self):
        self.seen = []
        self.problem = cyipopt.Problem(2, 1, self, lb=[-2e19, -2e19], ub=[0.5, 2e19], cl=[-2e19], cu=[1])
        # Ipopt itself would refuse this name.
        self.problem.add_option("method", "interior")
        self.problem.add_option("print_level", 0)

    def objective(self, x):
        return np.sum((x - 2)**2) / 2

    def gradient(self, x):
        return x - 2

    def constraints(self, x):
        return [x @ x]

    def jacobian(self, x):
        return 2 * x

    def intermediate(self, *_):
        self.seen.append((self.problem.get_current_iterate(), self.problem.get_current_violations()))
        return len(self.seen) < 100


class Cyipopt(unittest.TestCase):
    def test_a_problem_with_its_multipliers_and_iterates(self):
        disc = Disc()
        x, info = disc.problem.solve([0, 0])
        y = np.sqrt(0.75)
        multiplier = (2 - y) / (2 * y)
        self.assertEqual(info["status"], 0)
        np.testing.assert_allclose(x, [0.5, y], atol=1e-7)
        np.testing.assert_allclose(info["mult_g"], [multiplier], atol=1e-7)
        np.testing.assert_allclose(info["mult_x_U"], [1.5 - multiplier, 0], atol=1e-7)
        iterate, violations = disc.seen[-1]
        np.testing.assert_allclose(iterate["x"], x)
        np.testing.assert_allclose(violations["grad_lag_x"], 0, atol=1e-7)

    def test_an_exception_in_a_callback_comes_back(self):
        class Failing(Disc):
            def gradient(self, x):
                if x.any():
                    raise KeyError("lost")
                return x - 2

        with self.assertRaisesRegex(KeyError, "lost"):
            Failing().problem.solve([0, 0])

    def test_the_call_in_scipys_manner(self):
        result = cyipopt.minimize_ipopt(rosen, [-1.2, 1, 0], jac=rosen_der, hess=rosen_hess, tol=1e-9,
                                        options={"maxiter": 200, "mu_strategy": "adaptive"})
        self.assertTrue(result.success)
        np.testing.assert_allclose(result.x, 1, atol=1e-7)

    def test_an_unknown_option_is_refused(self):
        with self.assertRaises(TypeError):
            Disc().problem.add_option("no_such_option", 1)


if __name__ == "__main__":
    unittest.main()
