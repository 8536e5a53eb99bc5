"""The Fortran module declares what cordon.h declares: constants, functions, callbacks and their types."""
import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
HEADER = (ROOT / "include/cordon/cordon.h").read_text()
MODULE = "\n".join(path.read_text() for path in sorted(ROOT.glob("capi/fortran/*.f90")))

# The Fortran types that suit each C type. A * marks an argument that is passed by reference.
SCALARS = {"int": "integer(c_int)", "int64_t": "integer(c_int64_t)", "double": "real(c_double)",
           "char": "character(kind=c_char)", "void": None}


def fortran_types(c_type):
    name, depth = c_type.replace("const", "").strip(" *"), c_type.count("*")
    if depth == 0:
        return {"type(c_funptr)" if name.endswith("_fn") else SCALARS[name]}
    pointee = "type(c_ptr)" if depth == 2 else SCALARS.get(name)
    return {"type(c_ptr)"} | ({pointee + "*"} if pointee else set())


def c_signatures(header):
    """name -> [result, argument...]. The callback type cordon_NAME_fn is listed as relay_NAME."""
    code = " ".join(re.sub(r"/\*.*?\*/|^#[^\n]*", "", header, flags=re.S | re.M).split())
    code = re.sub(r"typedef (\w+) \(\*cordon_(\w+)_fn\)", r"\1 relay_\2", code)
    declarations = re.findall(r"((?:const )?\w+\*?) ((?:cordon|relay)_\w+)\((.*?)\);", code)
    return {name: [result] + [part.rsplit(" ", 1)[0] for part in listed.split(", ") if listed != "void"]
            for result, name, listed in declarations}


def fortran_signatures(module):
    code = re.sub(r" *&\n *", " ", re.sub(r"!.*", "", module))
    procedures = r"^ *(?:(\S+) function|subroutine) (\w+)\(([^)]*)\)(?: result\(\w+\))? bind\(c(.*)\)\n"
    found = {}
    for result, name, listed, label, body in re.findall(procedures + r"((?:.*\n)*?) *end ", code, re.M):
        types = {}
        for kind, attributes, names in re.findall(r"^ *(\w+\([^)]*\))(.*?) :: (.*)", body, re.M):
            for argument in re.findall(r"(\w+)(?:\((?:[^()]|\([^()]*\))*\))?", names):
                types[argument] = kind + ("" if "value" in attributes else "*")
        c_name = re.sub(r'.*name="|"', "", label) or name
        found[c_name] = [result or None] + [types[argument] for argument in re.findall(r"\w+", listed)]
    for interface, c_name in re.findall(r'procedure\((\w+)\), bind\(c, name="(\w+)"\)', code):
        found[c_name] = found[interface]
    return {name: types for name, types in found.items() if name.startswith(("cordon_", "relay_"))}


def drift(header, module):
    """What the two disagree on, by name."""
    wanted, given = c_signatures(header), fortran_signatures(module)
    names = wanted.keys() ^ given.keys()
    for name in wanted.keys() & given.keys():
        suits = [found in fortran_types(c_type) for c_type, found in zip(wanted[name], given[name])]
        if not all(suits) or len(wanted[name]) != len(given[name]):
            names.add(name)
    defined = set(re.findall(r"#define (cordon_\w+) \(?(-?\d+)", header.lower()))
    declared = set(re.findall(r"parameter :: (cordon_\w+) = (-?\d+)", module))
    return names | {name for name, _ in defined ^ declared}


class FortranModule(unittest.TestCase):
    def test_agrees_with_the_header(self):
        self.assertEqual(drift(HEADER, MODULE), set())

    def test_the_whole_baseline_is_compared(self):
        baseline = re.findall(r"^cordon_\w+", (ROOT / "capi/abi_baseline.txt").read_text(), re.M)
        self.assertLessEqual(set(baseline), c_signatures(HEADER).keys())

    def test_each_interface_is_called(self):
        code = re.sub(r" *&\n *", " ", MODULE)
        for name in re.findall(r'(c_\w+)\([^)]*\) bind\(c, name="cordon|name="cordon\w+"\) :: (c_\w+)', code):
            self.assertGreater(len(re.findall(rf"\b{''.join(name)}\b", code)), 1, name)

    def test_each_kind_of_drift_is_found(self):
        changes = [("int64_t cordon_option_count(", "int cordon_option_count(", "cordon_option_count"),
                   ("name, double scale)", "name, int scale)", "cordon_problem_set_loss"),
                   ("name, double scale)", "name, double* scale)", "cordon_problem_set_loss"),
                   ("name, double scale)", "name, double scale, int more)", "cordon_problem_set_loss"),
                   ("(const char* line, ", "(int line, ", "relay_log"),
                   ("#define CORDON_CSR 4", "#define CORDON_CSR 6", "cordon_csr"),
                   ("#define CORDON_OK 0", "#define CORDON_OK 0\nint cordon_novel(void);", "cordon_novel")]
        for old, new, name in changes:
            self.assertEqual(drift(HEADER.replace(old, new), MODULE), {name})


if __name__ == "__main__":
    unittest.main()
