"""Runs cordon-ampl, as AMPL and Pyomo do, on tiny .nl files that are written here."""
import os
import pathlib
import subprocess
import tempfile
import unittest

SUM_OF_SQUARES = "o0\no5\nv0\nn2\no5\nv1\nn2\n"


def circle(sense=0, radius_squared=2, least_difference=-5, constant=0, integers=0):
    """x + y subject to x^2 + y^2 <= radius_squared and x - y + constant >= least_difference."""
    return (f"g3 1 1 0\n 2 2 1 0 0\n 1 0\n 0 0\n 2 0 0\n 0 0 0 1\n 0 0 0 {integers} 0\n"
            " 4 2\n 0 0\n 0 0 0 0 0\n"
            f"C0\n{SUM_OF_SQUARES}C1\nn{constant}\nO0 {sense}\nn0\nx2\n0 0.5\n1 0.25\n"
            f"r\n1 {radius_squared}\n2 {least_difference}\nb\n3\n3\nk1\n2\n"
            "J0 2\n0 0\n1 0\nJ1 2\n0 1\n1 -1\nG0 2\n0 1\n1 1\n")


def one_variable(expression, slope, sense=0, start=1):
    """expression + slope * x, without constraints."""
    return ("g3 1 1 0\n 1 0 1 0 0\n 0 1\n 0 0\n 0 1 0\n 0 0 0 1\n 0 0 0 0 0\n 0 1\n 0 0\n 0 0 0 0 0\n"
            f"O0 {sense}\n{expression}x1\n0 {start}\nb\n3\nk0\nG0 1\n0 {slope}\n")


class Driver(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="100%s ")
        self.addCleanup(folder.cleanup)
        self.model = pathlib.Path(folder.name, "model.nl")
        self.solution = self.model.with_suffix(".sol")

    def call(self, *arguments, options=""):
        return subprocess.run([os.environ["CORDON_AMPL"], *map(str, arguments)], capture_output=True,
                              text=True, env={**os.environ, "cordon_options": options}, timeout=60)

    def solve(self, text, *arguments, options=""):
        """Returns the result code, and the duals followed by x."""
        self.model.write_bytes(text.encode())
        self.done = self.call(self.model, "-AMPL", *arguments, options=options)
        message, _, rest = self.solution.read_text().partition("\nOptions\n")
        self.message = message
        lines = rest.splitlines()
        numbers = lines[int(lines[0]) + 5:-1]
        return int(lines[-1].split()[2]), [float(number) for number in numbers]

    def assert_solved(self, answer, expected):
        self.assertEqual(answer[0], 0, self.message)
        self.assertEqual((self.done.returncode, self.done.stdout, self.done.stderr), (0, "", ""))
        self.assertEqual(len(answer[1]), len(expected))
        for found, wanted in zip(answer[1], expected):
            self.assertAlmostEqual(found, wanted, places=6)

    def test_a_dual_is_the_rate_of_the_objective_with_the_limit(self):
        # The least x + y is -sqrt(2 r), and the greatest is sqrt(2 r).
        self.assert_solved(self.solve(circle()), [-0.5, 0, -1, -1])
        self.assert_solved(self.solve(circle(sense=1)), [0.5, 0, 1, 1])
        self.assertRegex(self.message, r"objective (2|1\.9999)")

    def test_a_linear_row_with_a_constant(self):
        # With x - y >= d, the least x + y is -sqrt(2 r - d^2).
        self.assert_solved(self.solve(circle(radius_squared=2.5, least_difference=8, constant=7)),
                           [-0.5, 0.5, -0.5, -1.5])

    def test_a_file_saved_on_windows(self):
        self.assert_solved(self.solve(circle().replace("\n", "\r\n")), [-0.5, 0, -1, -1])

    def test_blank_lines_and_a_missing_last_newline(self):
        for text in [circle().rstrip(), circle() + "\n \n", circle().replace("\nr\n", "\n\nr\n")]:
            self.assert_solved(self.solve(text), [-0.5, 0, -1, -1])

    def test_leaves_a_bound_at_which_a_derivative_is_infinite(self):
        for expression, slope, least in [("o5\nv0\nn1.5\n", -1.5, 1), ("o16\no39\nv0\n", 1, 0.25)]:
            model = one_variable(expression, slope, start=0).replace("b\n3\n", "b\n2 0\n")
            self.assert_solved(self.solve(model), [least])

    def test_steps_back_from_where_a_logarithm_has_no_value(self):
        self.assert_solved(self.solve(one_variable("o43\nv0\n", -1, sense=1, start=10)), [1])

    def test_result_codes(self):
        self.assertEqual(self.solve(circle(least_difference=5))[0], 200)
        self.assertEqual(self.solve(one_variable("o5\nv0\nn2\n", 1, sense=1))[0], 300)
        self.assertEqual(self.solve(circle(), "max_iterations=1")[0], 400)
        self.assertEqual(self.solve(one_variable("o43\nv0\n", -1, start=-1))[0], 510)

    def test_options_in_any_spelling_with_the_command_line_last(self):
        for options in ["max_iterations=1", "MAX_ITERATIONS 1", " method='interior'\r\n max_iterations = 1 "]:
            self.assertEqual(self.solve(circle(), options=options)[0], 400, options)
        self.assertEqual(self.solve(circle(), "max_iterations=99", options="max_iterations=1")[0], 0)

    def test_refusals_name_their_cause(self):
        self.assertEqual(self.solve(circle(integers=1)), (510, []))
        self.assertIn("integer", self.message)
        self.model.write_text(circle())
        for arguments, cause in [([self.model, "tolerence=1"], 'did you mean "tolerance"'),
                                 ([self.model, "tolerance"], "has no value"),
                                 ([self.model.with_name("absent")], "absent.nl: No such file"),
                                 (["-x", self.model], "unknown flag"), ([], "no model")]:
            done = self.call(*arguments)
            self.assertEqual(done.returncode, 1)
            self.assertIn(cause, done.stderr)

    def test_a_damaged_file_is_an_error(self):
        for text in ["", "not a model\n", circle()[:120], *(circle().partition(cut)[0] for cut in "rJG")]:
            self.model.write_text(text)
            done = self.call(self.model)
            self.assertEqual(done.returncode, 1, text)
            self.assertTrue(done.stderr)

    def test_damage_that_would_crash_the_reader_is_named(self):
        for old, new, cause in [("C1\nn0\n", "", "segment C1"), ("O0 0\nn0\n", "", "segment O0"),
                                ("G0 2\n0 1\n", "G0 2\n70000 1\n", "variable 70000")]:
            self.model.write_text(circle().replace(old, new))
            done = self.call(self.model)
            self.assertEqual(done.returncode, 1)
            self.assertIn(cause, done.stderr)

    def test_without_ampl_it_prints_and_writes_no_file_unless_asked(self):
        self.model.write_text(circle())
        done = self.call(self.model.with_suffix(""))
        self.assertIn("converged; objective", done.stdout)
        self.assertGreater(len(done.stdout.splitlines()), 6)
        self.assertFalse(self.solution.exists())
        self.call(self.model, "wantsol=1")
        self.assertTrue(self.solution.exists())

    def test_version_and_list_of_options(self):
        self.assertRegex(self.call("-v").stdout, r"^Cordon \d+\.\d+\.\d+, ASL\(\d+\)")
        self.assertRegex(self.call("-=").stdout, r"(?m)^tolerance +The largest")


if __name__ == "__main__":
    unittest.main()
