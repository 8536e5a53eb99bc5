"""The answers of cordon-ampl, and its own flags and options."""
import unittest

from driving import DriverTest, circle, one_variable, with_logarithm, with_segments


class Driver(DriverTest):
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

    def test_goes_on_past_a_derivative_that_is_undefined(self):
        # x^2 + x + asin [x < 1], whose last term has no slope wherever it is not zero
        self.solve(one_variable("o0\no51\no22\nv0\nn1\no5\nv0\nn2\n", 1))
        self.assertEqual((self.done.returncode, self.done.stderr), (0, ""))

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

    def test_a_linear_row_keeps_its_constant_though_a_defined_variable_has_no_value_at_zero(self):
        code, (_, _, x, y) = self.solve(with_logarithm())
        self.assertEqual(code, 0)
        self.assertAlmostEqual(x + y, 6)

    def test_a_constant_of_a_linear_row_may_be_a_formula(self):
        model = circle(radius_squared=2.5, least_difference=8).replace("C1\nn0\n", "C1\no0\nn3\nn4\n")
        self.assert_solved(self.solve(model), [-0.5, 0.5, -0.5, -1.5])

    def test_special_ordered_sets_are_refused(self):
        for name in ["sosno", "sos"]:
            self.assertEqual(self.solve(with_segments(circle(), f"S0 2 {name}\n0 1\n1 1\n")), (510, []))
            self.assertIn("SOS", self.message)

    def test_capitals_in_the_name_and_a_byte_order_mark(self):
        self.model = self.folder / "MODEL.NL"
        self.solution = self.folder / "MODEL.sol"
        self.assert_solved(self.solve("\ufeff" + circle().replace("\n", "\n\n", 3)), [-0.5, 0, -1, -1])
        self.assertEqual(self.call("MODEL").returncode, 0)

    def test_messages_use_the_names_beside_the_model(self):
        self.model.with_suffix(".row").write_bytes(b"\xef\xbb\xbfdisc\r\nlead[%s]\r\ncost\r\n")
        self.model.with_suffix(".col").write_text("east\nnorth\n")
        self.solve(circle(least_difference=500), "max_iterations=0", "method=interior")
        self.assertIn("is constraint lead[%s],", self.message)
        self.solve(circle().replace("b\n3\n3", "b\n3\n0 2 1"))
        self.assertIn("limit of variable north, 2, exceeds", self.message)
        self.solve(circle().replace("C0\n", "C0\no43\no16\n"))
        self.assertIn("constraint disc has no value", self.message)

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
