"""generate.py LIBRARY [--check]: writes, or checks, options.md and methods.md from the registry."""
import ctypes
import sys
from pathlib import Path

DOCS = Path(__file__).resolve().parent
NOTE = "<!-- Written by generate.py from the registry. -->"


def texts(library: ctypes.CDLL, call: str, index: int, skip: int) -> list[str]:
    """The four texts of one entry. `skip` is the place of an output that is not a text, or -1."""
    outputs = [ctypes.c_char_p() for _ in range(4)]
    arguments: list[object] = [ctypes.byref(output) for output in outputs]
    if skip >= 0:
        arguments.insert(skip, None)
    getattr(library, call)(ctypes.c_int64(index), *arguments)
    return [(output.value or b"").decode().replace("|", "\\|") for output in outputs]


def options_page(library: ctypes.CDLL) -> str:
    lines = ["# Options", "", NOTE, "",
             "Names and words may be in any letter case, with blanks around them and `-` for `_`.",
             "An option that no method of a solve uses is named in the log,",
             "and in the result's `unused_options`.", "",
             "| Option | Default | Values | Meaning | Used by |", "|---|---|---|---|---|"]
    for index in range(library.cordon_option_count()):
        name, initial, values, meaning = texts(library, "cordon_option_describe", index, 1)
        if name == "method":
            values = "[methods](methods.md)"
        meaning, users = meaning.rsplit(" Used by ", 1)
        lines.append(f"| `{name}` | {initial} | {values} | {meaning} | {users.rstrip('.')} |")
    return "\n".join(lines) + "\n"


def methods_page(library: ctypes.CDLL) -> str:
    lines = ["# Methods", "", NOTE, "",
             "`method=auto` picks one from what the problem gives.",
             "A named method that cannot take a problem says why, and which can.",
             "Derivatives that a method needs and is not given come from finite differences.",
             "[Benchmarks](benchmarks.md#every-method) has each one's results.", "",
             "| Method | What it is | Takes | Source |", "|---|---|---|---|"]
    for index in range(library.cordon_method_count()):
        name, takes, source, meaning = texts(library, "cordon_method_describe", index, -1)
        lines.append(f"| `{name}` | {meaning} | {takes} | {source} |")
    return "\n".join(lines) + "\n"


def main(path: str, *flags: str) -> int:
    library = ctypes.CDLL(path)
    for name, page in (("options.md", options_page(library)), ("methods.md", methods_page(library))):
        if "--check" not in flags:
            (DOCS / name).write_text(page, encoding="utf-8")
        elif (DOCS / name).read_text(encoding="utf-8") != page:
            print(f"docs/{name} is out of date; run python3 docs/generate.py build/libcordon.so")
            return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
