"""Runs the code of the manual. The blocks of one page share their names."""
import re
import unittest
from pathlib import Path

DOCS = Path(__file__).resolve().parents[3] / "docs"


class Manual(unittest.TestCase):
    def test_the_code_of_each_page_meets_its_own_assertions(self):
        for page in ("python.md", "moving/scipy.md"):
            blocks = re.findall(r"^```python\n(.*?)^```", (DOCS / page).read_text(encoding="utf-8"),
                                re.S | re.M)
            self.assertTrue(blocks, page)
            names = {}
            for k, block in enumerate(blocks):
                self.assertIn("assert ", block)
                exec(compile(block, f"{page}, block {k}", "exec"), names)
