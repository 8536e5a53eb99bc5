"""Tiny .nl files, and calls of cordon-ampl as AMPL and Pyomo make them."""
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


def with_logarithm():
    """(u - 1)^2 + y^2 subject to u y <= 3 and x + y + 10 >= 16, where u = log x is a defined variable."""
    return ("g3 1 1 0\n 2 2 1 0 0\n 1 1\n 0 0\n 2 2 2\n 0 0 0 1\n 0 0 0 0 0\n 4 2\n 0 0\n 1 0 0 0 0\n"
            "V2 0 0\no43\nv0\nC0\no2\nv2\nv1\nC1\nn10\nO0 0\no0\no5\no0\nv2\nn-1\nn2\no5\nv1\nn2\n"
            "x2\n0 2\n1 1\nr\n1 3\n2 16\nb\n0 0 10\n0 0 10\nk1\n2\nJ0 2\n0 0\n1 0\nJ1 2\n0 1\n1 1\n"
            "G0 2\n0 0\n1 0\n")


def with_segments(model, segments):
    lines = model.splitlines(keepends=True)
    return "".join([*lines[:10], segments, *lines[10:]])


class DriverTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="100%s ")
        self.addCleanup(folder.cleanup)
        self.folder = pathlib.Path(folder.name)
        self.model = self.folder / "model.nl"
        self.solution = self.model.with_suffix(".sol")

    def call(self, *arguments, options="", **environment):
        return subprocess.run([os.environ["CORDON_AMPL"], *map(str, arguments)], capture_output=True,
                              text=True, errors="replace", cwd=self.folder, timeout=60,
                              env={**os.environ, "cordon_options": options, **environment})

    def solve(self, text, *arguments, **environment):
        """Returns the result code, and the duals followed by x."""
        self.model.write_bytes(text.encode())
        self.done = self.call(self.model, "-AMPL", *arguments, **environment)
        self.message, _, rest = self.solution.read_text().partition("\nOptions\n")
        answer, *suffixes = rest.split("\nsuffix ")
        self.suffixes = {lines[1]: {int(line.split()[0]): float(line.split()[1]) for line in lines[2:]}
                         for lines in map(str.splitlines, suffixes)}
        lines = answer.splitlines()
        return int(lines[-1].split()[2]), [float(number) for number in lines[int(lines[0]) + 5:-1]]

    def assert_solved(self, answer, expected):
        self.assertEqual(answer[0], 0, self.message)
        self.assertEqual((self.done.returncode, self.done.stderr), (0, ""))
        self.assertEqual(len(answer[1]), len(expected))
        for found, wanted in zip(answer[1], expected):
            self.assertAlmostEqual(found, wanted, places=6)
