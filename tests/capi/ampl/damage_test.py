"""Damaged .nl files: each is solved, or refused with its cause."""
import random
import struct
import unittest

from driving import DriverTest, circle, one_variable, with_logarithm, with_segments

FIELDS = {"n": "d", "O": "ii", "V": "iii", "J": "ii", "G": "ii", **dict.fromkeys("Cxkov", "i")}


def in_binary(text, order="<"):
    lines = text.splitlines()
    header = ["b" + lines[0][1:], *lines[1:5], f" 0 0 {1 if order == '<' else 2} 1", *lines[6:10]]
    packed, segment = "\n".join([*header, ""]).encode(), ""
    for line in lines[10:]:
        if line[0].isalpha():
            segment, key, words, fields = line[0], line[0], line[1:].split(), FIELDS.get(line[0], "")
        elif segment in "rb":
            key, words, fields = line[0], line[1:].split(), "dd"
        else:
            key, words, fields = "", line.split(), "id"
        packed += key.encode() + b"".join(struct.pack(order + field, (int if field == "i" else float)(word))
                                          for field, word in zip(fields, words))
    return packed


class Damage(DriverTest):
    def run_on(self, content):
        self.model.write_bytes(content if isinstance(content, bytes) else content.encode())
        return self.call(self.model, "print_level=0", "max_iter=30")

    def assert_refused(self, content, cause):
        done = self.run_on(content)
        self.assertEqual(done.returncode, 1, content)
        self.assertRegex(done.stderr, f"cannot read .*{cause}")

    def test_a_file_that_ends_early(self):
        for text in ["", "not a model\n", circle()[:120], *(circle().partition(cut)[0] for cut in "rJG")]:
            self.assert_refused(text, "")

    def test_wrong_counts_and_missing_parts(self):
        for old, new, cause in [("C1\nn10\n", "", "segment C1"),
                                ("G0 2\n0 0", "G0 2\n70000 0", "variable 70000"),
                                ("V2 0 0\no43\nv0\n", "", "segment V2"), ("o43\nv0", "o43\nv2", "segment V2"),
                                (" 1 0 0 0 0\nV", " 9 0 0 0 0\nV", "9 common expressions"),
                                (" 0 0 0 1\n", " 0 2147483653 0 1\n", "2147483653 functions"),
                                (" 0 0 0 1\n", " 0 3 0 1\n", "3 functions"),
                                ("\n 1 1\n", "\n -1 1\n", "-1 nonlinear constraints"),
                                ("\n 1 1\n", "\n 0 1\n", "only 0 nonlinear constraints"),
                                (" 2 2 2\n", " 9 2 2\n", "9 nonlinear variables"),
                                (" 2 2 2\n", " 1 1 1\n", "only 1 nonlinear variables"),
                                (" 4 2\n", " 3 2\n", "4 entries"), ("o43", "o99", "operator 99"),
                                ("o43\nv0", "o57\nv0\nn2", "round, which is not continuous")]:
            self.assert_refused(with_logarithm().replace(old, new, 1), cause)

    def test_a_formula_with_a_variable_that_has_no_slope(self):
        self.assert_refused(circle().replace(" 4 2\n", " 3 2\n").replace("J0 2\n0 0\n1 0", "J0 1\n0 0"),
                            "J0 lacks variable 1")

    def test_a_binary_file_is_solved_whole_and_refused_in_part(self):
        for order in "<>":
            done = self.run_on(in_binary(with_logarithm(), order))
            self.assertIn("converged; objective 0.60957", done.stdout)
        whole = in_binary(with_logarithm())
        for length in range(60, len(whole), 7):
            self.assert_refused(whole[:length], "")

    def test_a_formula_nested_a_hundred_thousand_deep(self):
        nested = one_variable("o16\n" * 100_000 + "o5\nv0\nn2\n", -2, start=5)
        self.assert_solved(self.solve(nested), [1])

    def test_random_changes_never_crash_it(self):
        choose = random.Random(1).choice
        lines = with_segments(with_logarithm(), "S4 1 scaling_factor\n0 2\n").splitlines()
        for _ in range(100):
            changed = list(lines)
            place = choose(range(len(lines)))
            number = choose(["-1", "0", "1", "2", "3", "54", "64", "99999"])
            changed[place] = choose(["", choose(lines), lines[place].replace(choose("012"), number, 1)])
            self.assertIn(self.run_on("\n".join(changed)).returncode, [0, 1], changed)


if __name__ == "__main__":
    unittest.main()
