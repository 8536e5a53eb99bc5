"""cordon-ampl under Ipopt's options, with its suffixes and its log."""
import math
import re
import unittest

from driving import DriverTest, circle, one_variable, with_logarithm, with_segments

SOLUTION = [-0.5, 0, -1, -1]


class AsIpopt(DriverTest):
    def iterations(self):
        return int(re.search(r"Number of Iterations\.+: (\d+)", self.done.stdout)[1])

    def test_options_come_from_the_command_line_the_environment_and_a_file(self):
        self.assertEqual(self.solve(circle(), "max_iter=1")[0], 400)
        self.assertEqual(self.solve(circle(), ipopt_options="MAX_ITER 1")[0], 400)
        path = self.folder / "my options"
        path.write_bytes(b"\xef\xbb\xbf# max_iter 99\r\n\r\n  Max_Iter 1  # few\r\ntol 1d-6")
        self.assertEqual(self.solve(circle(), f"option_file_name={path}", "max_iter=99")[0], 400)
        path.rename(self.folder / "ipopt.opt")
        self.assertEqual(self.solve(circle())[0], 400)
        self.assertEqual(self.solve(circle(), "max_iterations=99")[0], 0)

    def test_mapped_options_take_effect(self):
        self.solve(circle(), "tol=1e-12")
        exact = self.iterations()
        self.solve(circle(), "tol=0.1", "constr_viol_tol=0.1")
        self.assertLess(self.iterations(), exact)
        self.assertEqual(self.solve(circle(), "max_cpu_time=1e-9")[0], 402)
        self.assert_solved(self.solve(circle(), "hessian_approximation=limited-memory"), SOLUTION)
        self.assertNotIn("exact curvature", self.done.stdout)
        self.assert_solved(self.solve(circle(), "obj_scaling_factor=-2"), [0.5, 0, 1, 1])

    def test_the_rest_get_one_line_of_warning(self):
        options = ["linear_solver=ma57", "resto.tol=1e-3", "mu_strategy=adaptive"]
        self.assertEqual(self.solve(circle(), *options, ipopt_options=" ".join(options))[0], 0)
        self.assertRegex(self.done.stderr, r"\A[^\n]*: linear_solver, resto.tol, mu_strategy\n\Z")

    def test_bad_options_are_errors_that_name_their_place(self):
        for option, cause in [("max_itr=3", "max_itr"), ("tol=-1", "positive"), ("max_iter=2.5", "whole"),
                              ("hessian_approximation=some", "limited-memory")]:
            self.assertEqual(self.solve(circle(), option)[0], 510)
            self.assertIn(cause, self.done.stderr)
        (self.folder / "ipopt.opt").write_text("tol\n")
        self.assertEqual(self.solve(circle())[0], 510)
        self.assertIn('in ipopt.opt: the option "tol" has no value', self.done.stderr)

    def test_the_log_has_a_row_of_ten_columns_for_each_iteration_and_can_be_silenced(self):
        self.solve(circle(least_difference=5))
        rows = re.findall(r"(?m)^ *\d.*", self.done.stdout)
        self.assertEqual([len(row.split()) for row in rows], [10] * (self.iterations() + 1))
        for option in ["print_level=0", "print_log=false"]:
            self.solve(circle(), option, "output_file=log")
            self.assertEqual(self.done.stdout + self.done.stderr, "")
        self.solve(circle(), "print_level=0", "output_file=log")
        self.assertIn("EXIT: Optimal Solution Found.", (self.folder / "log").read_text())

    def test_a_bound_has_the_rate_of_the_objective_as_its_dual(self):
        square = "o5\nv0\nn2\n"
        for sense, limits, lower, upper in [(0, "2 3", {0: 6}, {}), (0, "1 -2", {}, {0: -4}),
                                            (1, "0 -1 3", {}, {0: 6})]:
            self.solve(one_variable(square, 0, sense).replace("b\n3\n", f"b\n{limits}\n"))
            self.assertEqual(list(self.suffixes.items()), [("ipopt_zU_out", upper), ("ipopt_zL_out", lower)])

    def test_duals_give_a_warm_start(self):
        model = with_logarithm().replace("b\n0 0 10", "b\n0 0 5")
        _, (first, second, x, y) = self.solve(model, "method=interior")
        start = model.replace("x2\n0 2\n1 1\n", f"x2\n0 {x}\n1 {y}\nd2\n0 {first}\n1 {second}\n")
        start = with_segments(start, f"S4 1 ipopt_zU_in\n0 {self.suffixes['ipopt_zU_out'][0]}\n")
        self.assertEqual(self.solve(start, "method=interior", "warm_start_init_point=no")[0], 0)
        cold = self.iterations()
        self.assertEqual(self.solve(start, "method=interior")[0], 0)
        self.assertLessEqual(2 * self.iterations(), cold)

    def test_scaling_factors_change_what_the_solver_sees_and_not_the_answer(self):
        model = with_segments(circle(radius_squared=2.5, least_difference=1),
                              "S4 1 scaling_factor\n0 0.25\nS5 2 scaling_factor\n0 100\n1 8\n"
                              "S6 1 scaling_factor\n0 30\n")
        for method, violation in [("user-scaling", 6), ("none", 0.75)]:
            answer = self.solve(model, f"nlp_scaling_method={method}", "method=interior")
            self.assert_solved(answer, [-0.5, 0.5, -0.5, -1.5])
            self.assertEqual(re.search(r"(?m)^ +0 +(\S+) +(\S+)", self.done.stdout).group(1, 2),
                             ("7.5000000e-01", f"{violation:.2e}"))

    def test_only_a_stall_within_acceptable_tol_is_nearly_solved(self):
        # The slope of 1e-4 |x - pi| never vanishes.
        kink = one_variable(f"o2\nn1e-4\no15\no0\no5\nv0\nn2\nn{-math.pi}\n", 1e-5)
        for options, code in [([], 500), (["acceptable_tol=1e-2"], 100), (["acceptable_tol=1e-6"], 500)]:
            self.assertEqual(self.solve(kink, *options)[0], code, self.message)

    def test_the_long_version_starts_as_that_of_ipopt(self):
        self.assertRegex(self.call("--version").stdout, r"^Ipopt 3\.14\.0 .*Cordon \d+\.\d+\.\d+, ASL")


if __name__ == "__main__":
    unittest.main()
