"""From the tarball, the .deb, a clone and FetchContent, a program outside the checkout builds and solves.

The last two take the library's objects from the build, which has compiled the same sources, unless
CORDON_COMPILE_ANEW is set.
"""
import os
import re
import shutil
import unittest

from outside import BUILD, ROOT, OutsideTest, blocks_of

EXAMPLE = ROOT / "docs/examples/rosenbrock.c"
SOLVED = "converged at (1, 1)\n"
PAGE = ROOT / "docs/installing.md"
FINDING, FETCHING = (block.code for block in blocks_of(PAGE) if block.language == "cmake")
OF_IPOPT = """#include <IpStdCInterface.h>
#include <stdio.h>
int main(void) { int a, b; GetIpoptVersion(&a, &b, NULL); printf("%d.%d\\n", a, b); return 0; }
"""


class Packages(OutsideTest):
    def setUp(self):
        super().setUp()
        if "CORDON_COMPILE_ANEW" not in os.environ:
            self.environment["CMAKE_CXX_COMPILER_LAUNCHER"] = str(ROOT / "tests/package/reuse_objects.sh")

    def package(self, generator, pattern):
        self.call("cpack", "-G", generator, "--config", BUILD / "CPackConfig.cmake", "-B", self.scratch)
        return next(self.scratch.glob(pattern))

    def repository(self):
        """The URL of a repository whose one commit is the checkout as it stands."""
        self.environment = {name: value for name, value in self.environment.items() if name[:4] != "GIT_"}
        self.call("git", "init", "--bare", "--initial-branch=main", "origin.git")
        git = ["git", f"--git-dir={self.scratch}/origin.git", f"--work-tree={ROOT}",
               "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
        if ROOT in BUILD.parents:
            (self.scratch / "origin.git/info").mkdir(exist_ok=True)
            (self.scratch / "origin.git/info/exclude").write_text(f"/{BUILD.relative_to(ROOT)}/\n")
        self.call(*git, "add", ":/")
        self.call(*git, "commit", "--message=Snapshot")
        return (self.scratch / "origin.git").as_uri()

    def run_project(self, lists, *options):
        project = self.scratch / "project"
        project.mkdir()
        shutil.copy(EXAMPLE, project)
        (project / "CMakeLists.txt").write_text(lists)
        return self.call(self.build_with_cmake(project, *options) / "rosenbrock")

    def expect_a_working_installation(self, prefix):
        self.assertEqual(self.run_with_pkg_config(prefix, EXAMPLE), SOLVED)
        self.assertIn("[libcordon.so.1]", self.call("readelf", "-d", "program"))
        self.assertEqual(self.run_project(FINDING, f"-DCMAKE_PREFIX_PATH={prefix}"), SOLVED)
        self.assertTrue((prefix / "include/cordon/cordon.hpp").exists())
        (self.scratch / "version.c").write_text(OF_IPOPT)
        self.assertEqual(self.run_with_pkg_config(prefix, self.scratch / "version.c"), "3.14\n")
        library = next(prefix.rglob("libcordon.so.1"))
        self.assertNotRegex(self.call("readelf", "-d", library), "TEXTREL|RUNPATH")
        if "CORDON_PYTHON" in os.environ:
            script = "import cordon; print(round(cordon.minimize(lambda x: (x[0] - 3)**2, [0]).x[0]))"
            printed = self.call(os.environ["CORDON_PYTHON"], "-c", script, CORDON_LIBRARY="",
                                PYTHONPATH=str(prefix / "lib/python3/dist-packages"))
            self.assertEqual(printed, "3\n")

    def test_the_tarball(self):
        self.call("tar", "-xzf", self.package("TGZ", "cordon-*.tar.gz"))
        self.expect_a_working_installation(next(self.scratch.glob("cordon-*/include")).parent)

    @unittest.skipUnless(shutil.which("dpkg-shlibdeps"), "a .deb needs Debian's tools")
    def test_the_deb(self):
        deb = self.package("DEB", "cordon_*.deb")
        depends = self.call("dpkg-deb", "--field", deb, "Depends")
        for library in ("libopenblas", "liblapacke", "libcholmod", "libstdc++"):
            self.assertIn(library, depends)
        self.assertNotIn("-dev", depends)
        self.assertIn("ldconfig", self.call("dpkg-deb", "--info", deb, "postinst"))
        self.call("dpkg-deb", "--extract", deb, "root")
        self.expect_a_working_installation(self.scratch / "root/usr")

    def test_a_clone(self):
        self.call("git", "clone", self.repository(), "clone")
        self.call("clone/run", "install", "prefix")
        shutil.rmtree(self.scratch / "clone")
        self.expect_a_working_installation(self.scratch / "prefix")

    @unittest.skipUnless("CORDON_PYTHON" in os.environ, "it needs a Python with NumPy and SciPy")
    def test_pip_from_a_repository(self):
        self.call(os.environ["CORDON_PYTHON"], "-m", "venv", "--system-site-packages", "venv")
        self.call("venv/bin/pip", "install", "--no-index", f"git+{self.repository()}")
        script = "import cordon; print(cordon.fsolve(lambda x: x - 3, 0), cordon.abi.library._name)"
        printed = self.call("env", "-i", "venv/bin/python", "-c", script)
        self.assertRegex(printed, r"^\[3\.\] .*/venv/.*/cordon/libcordon\.so\.1")
        self.call("venv/bin/pip", "uninstall", "--yes", "cordon-optimize")
        self.assertEqual(list(self.scratch.glob("venv/**/cordon*")), [])

    def test_fetch_content(self):
        self.assertEqual(self.run_project(FETCHING, "-GNinja", f"-DCORDON_URL={self.repository()}"), SOLVED)
        cache = (self.scratch / "built/CMakeCache.txt").read_text()
        self.assertEqual(re.findall(r"^(?:CMAKE_BUILD_TYPE|BUILD_TESTING):\w+=.+", cache, re.M), [])
        self.assertIn("-O3", self.call("ninja", "-C", "built", "-t", "commands", "cordon_core"))


if __name__ == "__main__":
    unittest.main()
