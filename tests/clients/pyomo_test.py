"""Pyomo's four ways of calling Ipopt, with cordon-ampl in its place."""
import io
import logging
import os
import unittest

import pyomo.environ as pe
from pyomo.common.log import LoggingIntercept
from pyomo.common.tee import capture_output
from pyomo.contrib import appsi
from pyomo.contrib.solver.common.results import TerminationCondition
from pyomo.contrib.solver.solvers.ipopt import Ipopt

PROGRAM = os.environ["CORDON_AMPL"]
OPTIONS = {"tol": 1e-9, "max_iter": 200, "mu_strategy": "adaptive", "linear_solver": "ma27", "mu_init": 0.01}


def problem_71(sign=1):
    """Of Hock and Schittkowski (1981); with a sign of -1, as a maximization."""
    m = pe.ConcreteModel()
    m.x = pe.Var(range(4), bounds=(1, 5), initialize=dict(enumerate([1, 5, 5, 1])))
    m.total = pe.Expression(expr=m.x[0] + m.x[1] + m.x[2])
    m.cost = pe.Objective(expr=sign * (m.x[0] * m.x[3] * m.total + m.x[2]), sense=sign)
    m.product = pe.Constraint(expr=pe.prod(m.x.values()) >= 25)
    m.sphere = pe.Constraint(expr=sum(x**2 for x in m.x.values()) == 40)
    return m


def with_suffixes(m):
    m.dual = pe.Suffix(direction=pe.Suffix.IMPORT_EXPORT)
    for side in "LU":
        m.add_component(f"ipopt_z{side}_out", pe.Suffix(direction=pe.Suffix.IMPORT))
        m.add_component(f"ipopt_z{side}_in", pe.Suffix(direction=pe.Suffix.EXPORT))
    return m


class Pyomo(unittest.TestCase):
    def assert_answer(self, m, sign, dual, reduced_cost):
        self.assertAlmostEqual(pe.value(m.cost), sign * 17.0140173, places=5)
        self.assertAlmostEqual(dual, sign * 0.5522937, places=5)
        self.assertAlmostEqual(reduced_cost, sign * 1.0878712, places=5)

    def test_the_plugins_for_asl_and_ipopt(self):
        for name, sign in [("asl:cordon-ampl", 1), ("ipopt", 1), ("ipopt", -1)]:
            m = with_suffixes(problem_71(sign))
            with capture_output() as output:
                results = pe.SolverFactory(name, executable=PROGRAM).solve(m, options=OPTIONS, tee=True)
            pe.assert_optimal_termination(results)
            self.assert_answer(m, sign, m.dual[m.product], m.ipopt_zL_out[m.x[0]])
            self.assertIn("inf_pr", output.getvalue())

    def test_an_options_file_and_names(self):
        solver = pe.SolverFactory("ipopt", executable=PROGRAM)
        results = solver.solve(problem_71(), options={"OF_max_iter": 0}, symbolic_solver_labels=True,
                               load_solutions=False)
        self.assertEqual(results.solver.termination_condition, pe.TerminationCondition.maxIterations)
        self.assertIn("constraint sphere", results.solver.message)

    def test_a_warm_start(self):
        m = with_suffixes(problem_71())
        solver = pe.SolverFactory("ipopt", executable=PROGRAM, options={"method": "interior"})
        solver.solve(m)
        m.ipopt_zL_in.update(m.ipopt_zL_out)
        m.ipopt_zU_in.update(m.ipopt_zU_out)
        results = solver.solve(m, options={"warm_start_init_point": "yes", "max_iter": 2})
        self.assertEqual(results.solver.termination_condition, pe.TerminationCondition.optimal)

    def test_scaling_factors(self):
        m = with_suffixes(problem_71())
        m.scaling_factor = pe.Suffix(direction=pe.Suffix.EXPORT)
        m.scaling_factor.update([(m.cost, 100), (m.product, 0.01), (m.x[0], 10)])
        pe.SolverFactory("ipopt", executable=PROGRAM).solve(m, options={"nlp_scaling_method": "user-scaling"})
        self.assert_answer(m, 1, m.dual[m.product], m.ipopt_zL_out[m.x[0]])

    def test_special_ordered_sets_are_refused(self):
        m = problem_71()
        m.one = pe.SOSConstraint(var=m.x, sos=1)
        with LoggingIntercept(io.StringIO()) as log, self.assertRaises(Exception):
            pe.SolverFactory("asl:cordon-ampl", executable=PROGRAM).solve(m)
        self.assertIn("special ordered sets", log.getvalue())

    def test_appsi(self):
        solver = appsi.solvers.Ipopt()
        solver.config.executable.set_path(PROGRAM)
        solver.ipopt_options.update(OPTIONS)
        self.assertEqual(solver.version()[:2], (3, 14))
        m = problem_71()
        self.assertEqual(solver.solve(m).termination_condition, appsi.base.TerminationCondition.optimal)
        self.assert_answer(m, 1, solver.get_duals()[m.product], solver.get_reduced_costs()[m.x[0]])
        m.far = pe.Constraint(expr=m.total >= 14)
        solver.config.load_solution = False
        self.assertEqual(solver.solve(m).termination_condition, appsi.base.TerminationCondition.infeasible)

    def test_the_newer_interface_reads_the_log_without_complaint(self):
        solver = Ipopt(executable=PROGRAM)
        m = problem_71()
        with LoggingIntercept(io.StringIO(), level=logging.WARNING) as log:
            self.assertTrue(solver.available())
            results = solver.solve(m, solver_options={**OPTIONS, "nu_init": 1e-3, "method": "interior"},
                                   time_limit=30)
        self.assertEqual(log.getvalue(), "")
        self.assertEqual(results.termination_condition, TerminationCondition.convergenceCriteriaSatisfied)
        self.assertGreater(results.extra_info.iteration_count, 3)
        loader = results.solution_loader
        self.assert_answer(m, 1, loader.get_duals()[m.product], loader.get_reduced_costs()[m.x[0]])


if __name__ == "__main__":
    unittest.main()
