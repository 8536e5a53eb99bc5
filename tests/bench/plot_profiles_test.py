import sys
import unittest
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "bench"))
from plot_profiles import profiles, read_runs  # noqa: E402

TABLE = """setting\tsolver\tproblem\tevaluations
easy\ta\tone\t10
easy\tb\tone\t20
easy\ta\ttwo\tinf
easy\tb\ttwo\t5
easy\ta\tthree\t8
easy\tb\tthree\t8
easy\ta\tfour\tinf
easy\tb\tfour\tinf
"""


def read(table):
    return read_runs(table.splitlines(keepends=True), ["evaluations"])


class Profiles(unittest.TestCase):
    def test_ties_count_for_both_and_failures_for_neither(self):
        curves = profiles(read(TABLE)["easy", "evaluations"])
        self.assertEqual(curves, {"a": [(1, 0.5)], "b": [(1, 0.5), (2, 0.75)]})

    def test_a_table_saved_by_a_spreadsheet_reads_like_a_clean_one(self):
        saved = "\ufeff" + TABLE.replace("solver", "Solver ").replace("inf", "Inf").replace("\n", "\r\n\r\n")
        self.assertEqual(read(saved), read(TABLE))

    def test_faults_are_named(self):
        for table, message in [("", "no runs"), (TABLE.replace("problem", "name"), "column named problem"),
                               (TABLE.replace("20", "many"), "line 3: 'many'")]:
            with self.assertRaisesRegex(ValueError, message):
                read(table)


if __name__ == "__main__":
    unittest.main()
