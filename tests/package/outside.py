"""What the tests of the manual and of the packages share: programs built outside the checkout."""
import os
import re
import subprocess
import tempfile
import unittest
from collections import namedtuple
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["CORDON_BUILD"])
SANITIZE = [f"-fsanitize={names}" for names in os.environ.get("CORDON_SANITIZE", "").split()]
WARNINGS = ["-pedantic", "-Wall", "-Wextra", "-Werror"]
COMPILERS = {
    ".c": ["cc", "-std=c99", *WARNINGS, "-Wno-unused-parameter"],
    ".cpp": ["c++", "-std=c++20", *WARNINGS, "-Wconversion", "-Wshadow"],
    ".f90": ["gfortran", "-std=f2008", *WARNINGS, "-Wno-unused-dummy-argument"],
}

# A fenced block of a page, and the block of text that follows it at once, or None.
Block = namedtuple("Block", "language code output")


def blocks_of(page):
    fenced = r"^```(\w+)\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?"
    return [Block(*match.groups()) for match in re.finditer(fenced, page.read_text(), re.M | re.S)]


class OutsideTest(unittest.TestCase):
    def setUp(self):
        # The name has a blank, as users' folders do.
        scratch = tempfile.TemporaryDirectory(prefix="cordon test ")
        self.addCleanup(scratch.cleanup)
        self.scratch = Path(scratch.name)
        self.environment = dict(os.environ, OPENBLAS_NUM_THREADS="1", CORDON_NO_APT="1")

    def call(self, *command, **environment):
        done = subprocess.run(command, cwd=self.scratch, env={**self.environment, **environment}, text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        self.assertEqual(done.returncode, 0, f"{command}\n{done.stdout}")
        return done.stdout

    def build_with_cmake(self, source, *options, **environment):
        self.call("cmake", "-S", source, "-B", "built", *options, **environment)
        self.call("cmake", "--build", "built", "--parallel", str(os.cpu_count()), **environment)
        return self.scratch / "built"

    def run_with_pkg_config(self, prefix, source, *flags):
        """Compiles one file as the manual says, runs it, and returns what it prints."""
        folder = next(prefix.rglob("cordon.pc")).parent
        package = "cordon-fortran" if source.suffix == ".f90" else "cordon"
        package += "-ipopt" * ("IpStdCInterface.h" in source.read_text())
        # pkg-config escapes blanks for a shell; a relative path has none.
        found = self.call("pkg-config", "--cflags", "--libs", package,
                          PKG_CONFIG_PATH=os.path.relpath(folder, self.scratch))
        self.call(*COMPILERS[source.suffix], *SANITIZE, *flags, source, *found.split(), "-lm",
                  "-Wl,-z,text", "-o", "program")
        return self.call("./program", LD_LIBRARY_PATH=str(folder.parent))
