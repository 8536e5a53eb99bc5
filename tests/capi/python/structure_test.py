"""Proximal terms, levels and several costs, on a Solver."""
import gc
import unittest

import numpy as np
from numpy.testing import assert_allclose
from scipy import sparse

import cordon


def distance_from(centre):
    return cordon.Solver(lambda x: (x - centre) @ (x - centre) / 2, np.ones(len(centre)),
                         jac=lambda x: x - centre)


class Structure(unittest.TestCase):
    def test_norms_and_a_map_of_the_users(self):
        solver = distance_from(np.array([3, 4, 0.5]))
        solver.set_regularizer(1.0)
        assert_allclose(solver.solve().x, [2, 3, 0], rtol=1e-7, atol=0)
        solver.set_regularizer(1.0, sets=[0, 0, 1])
        assert_allclose(solver.solve(warm=True).x, [2.4, 3.2, 0], atol=1e-7)
        self.assertRaisesRegex(ValueError, "sets has the shape", solver.set_regularizer, 1.0, sets=[0, 0])
        solver.set_proximal_term(lambda x: x @ x / 2, lambda x, step: x / (1 + step))
        assert_allclose(solver.solve().x, [1.5, 2, 0.25], atol=1e-7)

    def test_a_coarse_problem_outlives_its_solver(self):
        solver = distance_from(np.array([2.0, 2, 5, 5]))
        solver.set_coarse(distance_from(np.array([2.0, 5])), sparse.kron(sparse.eye(2), np.ones((2, 1))))
        gc.collect()
        result = solver.solve()
        assert_allclose(result.x, [2, 2, 5, 5])
        self.assertEqual(result.method, "multilevel")

    def test_objectives_and_players(self):
        solver = cordon.Solver(None, [1.0, 1.0], residuals=lambda q: q * (q.sum() - np.array([9, 6])),
                               bounds=[(0, None)] * 2)
        solver.set_objectives(players=[0, 1])
        assert_allclose(solver.solve().x, [4, 1], atol=1e-6)
        solver.set_objectives()
        cartel = solver.solve([4.0, 1.0])
        self.assertTrue(cartel.success)
        self.assertTrue((cartel.x * (cartel.x.sum() - np.array([9, 6])) < [-16, -1]).all())


if __name__ == "__main__":
    unittest.main()
