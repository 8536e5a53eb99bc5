"""Fails when cordon.abi drifts from cordon.h."""
import ctypes
import re
import unittest
from pathlib import Path

from cordon import abi

HEADER = Path(__file__).resolve().parents[3] / "include/cordon/cordon.h"
CODE = re.sub(r"/\*.*?\*/", "", HEADER.read_text(encoding="utf-8"), flags=re.S)
PLAIN = {"void": None, "int": ctypes.c_int, "int64_t": ctypes.c_int64, "double": ctypes.c_double,
         "void*": ctypes.c_void_p, "char*": ctypes.c_char_p}


def ctype(declared):
    declared = re.sub(r"\bconst\b|\s", "", declared)
    if declared in PLAIN:
        return PLAIN[declared]
    if declared.endswith("_fn"):
        return getattr(abi, declared.removeprefix("cordon_"))
    return ctypes.c_void_p if re.fullmatch(r"cordon_\w+\*",
                                           declared) else ctypes.POINTER(ctype(declared[:-1]))


def signature(result, parameters):
    named = [] if parameters == "void" else parameters.split(",")
    return (ctype(result), *[ctype(re.sub(r"\w+\s*$", "", parameter)) for parameter in named])


class Drift(unittest.TestCase):
    maxDiff = None

    def test_functions(self):
        found = re.findall(r"^([\w *]+?)\s*\b(cordon_\w+)\(([^)]*)\);", CODE, flags=re.M)
        self.assertEqual(len(found), len(re.findall(r"\bcordon_\w+\s*\(", CODE)))
        self.assertEqual({name for _, name, _ in found}, set(abi.SIGNATURES))
        for result, name, parameters in found:
            function = getattr(abi.library, name)
            self.assertEqual((function.restype, *function.argtypes), signature(result, parameters), name)

    def test_callback_types(self):
        found = re.findall(r"typedef (\w+) \(\*cordon_(\w+)\)\(([^)]*)\);", CODE)
        self.assertEqual({name for _, name, _ in found}, {name for name in vars(abi) if name.endswith("_fn")})
        for result, name, parameters in found:
            kind = getattr(abi, name)
            self.assertEqual((kind._restype_, *kind._argtypes_), signature(result, parameters), name)

    def test_constants(self):
        declared = dict(re.findall(r'#define CORDON_(\w+) +[("]?([^)"\s]+)', CODE))
        bound = {name: str(value) for name, value in vars(abi).items()
                 if name.isupper() and isinstance(value, (int, str))}
        self.assertEqual(bound, declared)
