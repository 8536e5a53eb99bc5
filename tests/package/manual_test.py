"""The manual's programs build and run against an installation that has been moved, and its links hold."""
import re
import unittest

from outside import BUILD, ROOT, SANITIZE, OutsideTest, blocks_of

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
SUFFIXES = {"c": ".c", "cpp": ".cpp", "fortran": ".f90"}
# Python has tests of its own, and packages_test.py runs the CMake.
OTHER_LANGUAGES = {"python", "cmake", "sh", "text", "ampl"}


def prose_of(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)


def links_of(page):
    for target in re.findall(r"\]\(([^)]+)\)", re.sub(r"`[^`\n]*`", "", prose_of(page))):
        if "://" not in target:
            path, _, anchor = target.partition("#")
            yield (page.parent / path).resolve() if path else page, anchor


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


class Programs(OutsideTest):
    def setUp(self):
        super().setUp()
        self.call("cmake", "--install", BUILD, "--prefix", self.scratch / "first")
        self.prefix = (self.scratch / "first").rename(self.scratch / "moved")

    def test_the_examples_pass(self):
        flags = " ".join(["-Wall", "-Werror", *SANITIZE])
        built = self.build_with_cmake(self.prefix / "share/doc/cordon/docs/examples",
                                      f"-DCMAKE_PREFIX_PATH={self.prefix}",
                                      CFLAGS=f"-O1 -Wextra {flags}", CXXFLAGS=f"-O1 -Wextra {flags}",
                                      FFLAGS=" ".join(SANITIZE))
        self.call("ctest", "--test-dir", built, "--output-on-failure", "--no-tests=error")

    def test_the_code_of_each_page_prints_what_the_page_says(self):
        has_fortran = any(self.prefix.rglob("cordon.mod"))
        for page in PAGES:
            for number, block in enumerate(blocks_of(page), 1):
                if block.language in OTHER_LANGUAGES or (block.language == "fortran" and not has_fortran):
                    continue
                with self.subTest(page=page.name, block=number):
                    printed = self.run_block(block)
                    if block.output is not None:
                        self.assertEqual(printed, block.output)

    def run_block(self, block):
        source = self.scratch / f"block{SUFFIXES[block.language]}"
        source.write_text(block.code)
        if block.language == "c" and "int main(" not in block.code:
            return self.run_with_pkg_config(self.prefix, ROOT / "tests/package/around_a_fragment.c", "-I.")
        return self.run_with_pkg_config(self.prefix, source)


class Text(unittest.TestCase):
    def test_each_link_leads_to_a_file_and_a_heading(self):
        for page in PAGES:
            for target, anchor in links_of(page):
                with self.subTest(page=page.name, target=target.name):
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, anchors_of(target))

    def test_the_readme_links_to_each_page(self):
        self.assertEqual(set(PAGES[1:]) - {target for target, _ in links_of(PAGES[0])}, set())

    def test_each_call_and_constant_that_is_named_exists(self):
        sources = ("include/cordon/cordon.h", "capi/**/*.f90", "capi/**/*.?pp", "capi/**/*.py", "run",
                   "CMakeLists.txt", "capi/*/CMakeLists.txt", "tests/**/*.cmake", "tests/hardening/*.hpp")
        known = "".join(path.read_text() for pattern in sources for path in ROOT.glob(pattern))
        for page in PAGES:
            code = known + "".join(block.code for block in blocks_of(page) if block.language == "cmake")
            named = set(re.findall(r"\b(?:cordon|CORDON)_\w+", prose_of(page)))
            self.assertEqual({name for name in named if name not in code}, set(), page.name)

    def test_the_reference_names_each_call(self):
        baseline = set(re.findall(r"^cordon_\w+", (ROOT / "capi/abi_baseline.txt").read_text(), re.M))
        named = set(re.findall(r"cordon_\w+", (ROOT / "docs/reference.md").read_text()))
        self.assertEqual(baseline - named, set())


if __name__ == "__main__":
    unittest.main()
