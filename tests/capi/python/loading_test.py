"""How the package finds its library, and what it says when it cannot."""
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from unittest import mock

import scipy.optimize

import cordon
from cordon import _loading, abi

PROGRAM = "import cordon; print(cordon.abi.library._name, cordon.fsolve(lambda x: x**3 - 8, 1).round(6))"


class Loading(unittest.TestCase):
    @unittest.skipUnless("CORDON_BUILD" in os.environ, "ctest names the build")
    def test_an_installation_can_be_moved(self):
        with tempfile.TemporaryDirectory() as scratch:
            staged, moved = Path(scratch, "staged"), Path(scratch, "moved hère").resolve()
            subprocess.run([os.environ["CORDON_CMAKE"], "--install", os.environ["CORDON_BUILD"]], check=True,
                           env={"DESTDIR": str(staged)}, stdout=subprocess.DEVNULL)
            staged.rename(moved)
            package = next(moved.rglob("py.typed")).parent
            output = subprocess.check_output([sys.executable, "-B", "-c", PROGRAM], cwd=scratch, text=True,
                                             env={"PYTHONPATH": str(package.parent)})
            self.assertEqual(output, f"{next(moved.rglob('libcordon.so.1')).resolve()} [2.]\n")

    def test_each_failure_names_its_cause_and_the_remedy(self):
        real = abi.library._name
        for location, version, functions, cause in (("/absent/libcordon.so", abi.VERSION, {}, "No such file"),
                                                    ("libm.so.6", abi.VERSION, {}, "is not Cordon's library"),
                                                    (real, "1.99.0", {}, "too old"),
                                                    (real, abi.VERSION, {"cordon_later": (None,)}, "lacks")):
            with mock.patch.dict(os.environ, CORDON_LIBRARY=location):
                with self.assertRaisesRegex(ImportError, f"{cause}.*set CORDON_LIBRARY"):
                    _loading.load(version, functions)

    def test_other_names_of_scipy_pass_through(self):
        self.assertIs(cordon.optimize.brentq, scipy.optimize.brentq)
        self.assertIs(cordon.optimize.minimize, cordon.minimize)
        self.assertFalse(hasattr(cordon.optimize, "minimise"))
