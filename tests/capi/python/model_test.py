"""cordon.Model."""
import unittest

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import cordon


def neighbours(n):
    return np.column_stack([np.arange(n - 1), np.arange(1, n)])


def valley(x):
    return np.column_stack([10 * (x[:, 1] - x[:, 0] ** 2), 1 - x[:, 0]])


def valley_slopes(x):
    slopes = np.zeros((len(x), 2, 2))
    slopes[:, 0, 0], slopes[:, 0, 1], slopes[:, 1, 0] = -20 * x[:, 0], 10, -1
    return slopes


def line_model(t, y, **arguments):
    model = cordon.Model([0, 0])
    model.add_residuals("line", [[0, 1]] * len(t), lambda p, t, y: p[:, 0] + p[:, 1] * t - y, data=(t, y),
                        **arguments)
    return model


class Groups(unittest.TestCase):
    def test_a_chain_is_solved_with_the_same_bits_on_any_threads(self):
        answers = []
        for threads, jac in ((1, None), (1, valley_slopes), (3, valley_slopes)):
            model = cordon.Model(np.full(5000, 1.3), options={"threads": threads})
            model.add_residuals("valley", neighbours(5000), valley, jac)
            result = model.solve()
            self.assertTrue(result.success)
            assert_allclose(result.x, 1, atol=1e-6)
            answers.append(result.x)
        assert_array_equal(answers[1], answers[2])

    def test_data_follow_their_blocks_and_a_loss_resists_an_outlier(self):
        t = np.linspace(0, 1, 3000)
        y = 1 + 2 * t + 1e4 * (t == 1)
        assert_allclose(line_model(t, y).solve().x, np.polyfit(t, y, 1)[::-1], rtol=1e-6)
        assert_allclose(line_model(t, y, loss="cauchy").solve().x, [1, 2], atol=1e-4)

    def test_the_covariance_of_chosen_variables(self):
        t = np.arange(8.0)
        y = 1 + 2 * t + np.sin(5 * t)
        model = line_model(t, y)
        self.assertRaisesRegex(ValueError, "call solve first", model.fit_covariance, [1])
        model.solve()
        expected = np.polyfit(t, y, 1, cov=True)[1]
        assert_allclose(model.fit_covariance([1, 0], estimate_variance=True), expected)

    def test_constraints_take_limits_and_further_terms(self):
        model = cordon.Model([1, 1], bounds=[(None, 3), (None, None)])
        model.add_objective("height", [0, 1], lambda x: -x, lambda x: -np.ones_like(x),
                            lambda x, weights: np.zeros_like(x))
        model.add_constraints("disc", [0], np.square, lower=-np.inf, upper=25)
        model.add_constraints("more", [1], np.square, rows=[0])
        result = model.solve()
        assert_allclose(result.x, [3, 4], atol=1e-6)
        assert_allclose(result.constraints, [25])

    def test_an_exception_reaches_the_caller_from_any_thread(self):
        def failing(x, blocks):
            if blocks[-1] == 4998:
                raise KeyError("mine")
            return valley(x)

        for threads in (1, 2):
            model = cordon.Model(np.zeros(5000), options={"threads": threads})
            model.add_residuals("valley", neighbours(5000), failing, data=[np.arange(4999)])
            self.assertRaisesRegex(KeyError, "mine", model.solve)

    def test_a_refusal_names_its_cause_and_changes_nothing(self):
        model = cordon.Model([0.5, 0.5])
        for message, variables, arguments in (('"valley", block 1', [[0, 1], [1, 2]], {}),
                                              ("integers", [[0.0, 1.0]], {}),
                                              (r"data\[0\]", [[0, 1]], {"data": [[1, 2]]}),
                                              ("hubert", [[0, 1]], {"loss": "hubert"})):
            with self.assertRaisesRegex(ValueError, message):
                model.add_residuals("valley", variables, valley, **arguments)
        model.add_residuals("valley", [[0, 1]], valley)
        assert_allclose(model.solve().x, 1, atol=1e-6)
        model.add_residuals("wrong", [[0, 1]], valley, lambda x: np.zeros((len(x), 3, 2)))
        self.assertRaisesRegex(ValueError, "Jacobian of the group 'wrong' has the shape", model.solve)


class Manifolds(unittest.TestCase):
    def test_the_nearest_orthonormal_matrix_is_the_polar_factor(self):
        target = np.random.default_rng(1).normal(size=(4, 2))
        model = cordon.Model(np.eye(4, 2).ravel())
        model.add_residuals("distance", np.arange(8), lambda x, y: x[:, 0] - y, data=[target.ravel()])
        model.add_manifold("stiefel", np.arange(8).reshape(4, 2))
        u, _, vt = np.linalg.svd(target, full_matrices=False)
        assert_allclose(model.solve().x.reshape(4, 2), u @ vt, atol=1e-6)

    def test_a_manifold_of_the_users(self):
        model = cordon.Model([2.0, 0.0])
        model.add_objective("height", [[0, 1]], lambda x: -x @ [3, 4])
        model.add_manifold((lambda x: 5 * x / np.hypot(*x), lambda x, v: v - x * (x @ v) / 25), [0, 1])
        assert_allclose(model.solve().x, [3, 4], atol=1e-6)
        self.assertRaisesRegex(ValueError, "unknown manifold 'torus'", model.add_manifold, "torus", [0, 1])


if __name__ == "__main__":
    unittest.main()
