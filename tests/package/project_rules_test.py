"""Rules of the project that no compiler checks."""
import os
import re
import subprocess
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LAYERS = ["platform", "linalg", "problem", "curvature", "subproblem", "globalization", "methods", "solve"]


def text_of(pattern):
    return "\n".join(path.read_text() for path in sorted(ROOT.glob(pattern)))


def baseline():
    return set(re.findall(r"^cordon_\w+", text_of("capi/abi_baseline.txt"), re.M))


class ProjectRules(unittest.TestCase):
    def test_each_layer_includes_only_from_those_above_it(self):
        self.assertCountEqual([path.name for path in (ROOT / "src").iterdir()], LAYERS)
        for depth, layer in enumerate(LAYERS):
            used = set(re.findall(r'#include "(\w+)/', text_of(f"src/{layer}/**/*.?pp")))
            self.assertLessEqual(used, {"cordon", *LAYERS[:depth + 1]}, layer)

    def test_only_linalg_names_the_numerical_libraries(self):
        for folder in ["capi", *(f"src/{layer}" for layer in LAYERS if layer != "linalg")]:
            found = re.findall(r"cblas_|LAPACKE_|cholmod_|lapack\.hpp", text_of(f"{folder}/**/*.?pp"))
            self.assertEqual(found, [], folder)

    def test_only_platform_depends_on_the_system(self):
        for pattern in ["capi/*.?pp", *(f"src/{layer}/**/*.?pp" for layer in LAYERS[1:])]:
            found = re.findall(r"<sys/|<unistd|<cxxabi|fegetexcept|__(?:GLIBC|clang)__", text_of(pattern))
            self.assertEqual(found, [], pattern)

    def test_the_library_exports_the_baseline_under_its_version_nodes(self):
        library = os.environ["CORDON_LIBRARY"]
        listing = subprocess.check_output(["nm", "-D", "--defined-only", library], text=True)
        nodes = dict(re.findall(r"\[(\w+)\]([^[]*)", text_of("capi/abi_baseline.txt")))
        exported = {line.split()[-1] for line in listing.splitlines()} - nodes.keys()
        self.assertEqual(exported, {f"{name}@@{node}" for node in nodes for name in nodes[node].split()})

    def test_the_header_declares_the_baseline(self):
        self.assertEqual(set(re.findall(r"[ *](cordon_\w+)\(", text_of("include/cordon/*.h"))), baseline())

    def test_the_cpp_header_wraps_each_call_and_constant(self):
        constants = set(re.findall(r"#define (CORDON_\w+) \(?-?\d", text_of("include/cordon/*.h")))
        wrapped = set(re.findall(r"(?:cordon|CORDON)_\w+", text_of("include/cordon/cpp/*.hpp")))
        self.assertEqual((baseline() | constants) - wrapped, {"cordon_report_error"})


if __name__ == "__main__":
    unittest.main()
