"""tidy.py BUILD [FOLDER...]: runs clang-tidy on the translation units that hold sources from the folders.

Most of clang-tidy's time goes to the standard headers, anew for each unit. So units whose names do not clash
are checked as one. If such a bundle is not clean, each of its units is checked alone, and that decides.
"""
import functools
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
INCLUDE_FOLDERS = [ROOT / name for name in ("src", "include", "tests", "bench", "capi")]
# A type, alias, function or variable that is declared at the start of a line.
DECLARATION = re.compile(r"^(?:(?:struct|class|enum class|enum|using|concept) (\w+)\b(?![;:]\S*$)"
                         r"|[\w\[][^\n(={]*[ *&](\w+)(?:\(| =|\{|\[))", re.M)


@functools.cache
def includes(file: Path) -> list[Path]:
    names = re.findall(r'^#include ["<](.*)[">]', file.read_text(), re.M)
    places = (folder / name for name in names for folder in [file.parent, *INCLUDE_FOLDERS])
    return [place.resolve() for place in places if place.is_file()]


@functools.cache
def declared(file: Path) -> set[str]:
    return {kind or value for kind, value in DECLARATION.findall(file.read_text())}


def reached_from(file: Path) -> set[Path]:
    files, waiting = {file}, [file]
    while waiting:
        new = set(includes(waiting.pop())) - files
        files |= new
        waiting += new
    return files


@dataclass
class Unit:
    source: Path
    flags: list[str]
    files: set[Path]

    def holds_any(self, folders: tuple[str, ...]) -> bool:
        # The public headers have no sources of their own, and every unit includes cordon.h.
        own = (file for file in self.files if file.suffix in (".c", ".cpp") or file.name == "cordon.hpp")
        return any(file.is_relative_to(ROOT / folder) for file in own for folder in folders)

    def names_apart_from(self, other: "Unit") -> set[str]:
        return {name for file in self.files - other.files for name in declared(file)}

    def can_join(self, other: "Unit") -> bool:
        return self.flags == other.flags and not self.names_apart_from(other) & other.names_apart_from(self)


def read_units(build: Path) -> list[Unit]:
    units = []
    for entry in json.loads((build / "compile_commands.json").read_text()):
        source, words = Path(entry["file"]), shlex.split(entry["command"])
        if source.suffix in (".c", ".cpp", ".cxx"):
            flags = [word for word in words[1:words.index("-o")] if not re.match(r"-O|-D\w+_EXPORTS", word)]
            language = "-xc" if source.suffix == ".c" else "-xc++"
            units.append(Unit(source, [language, *flags], reached_from(source)))
    return units


def bundled(units: list[Unit]) -> list[list[Unit]]:
    bundles: list[list[Unit]] = []
    for unit in sorted(units, key=lambda unit: (-len(unit.files), unit.source)):
        home = next((bundle for bundle in bundles if all(map(unit.can_join, bundle))), None)
        if home is None:
            bundles.append([unit])
        else:
            home.append(unit)
    return sorted(bundles, key=len, reverse=True)


def complaints(source: Path, flags: list[str]) -> str:
    command = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", str(source), "--", *flags]
    done = subprocess.run(command, capture_output=True, text=True)
    return "" if done.returncode == 0 else done.stdout or done.stderr or f"clang-tidy failed on {source}"


def count_faulty(bundle: list[Unit], scratch: Path) -> int:
    if len(bundle) > 1:
        scratch.write_text("".join(f'#include "{unit.source}"\n' for unit in bundle))
        together = complaints(scratch, bundle[0].flags)
        if not together:
            return 0
        print(f"Checking {len(bundle)} units one by one, after: {together.splitlines()[0]}", flush=True)
    found = [text for unit in bundle if (text := complaints(unit.source, unit.flags))]
    print(*found, sep="", end="", flush=True)
    return len(found)


def main(build: str, *folders: str) -> int:
    units = [unit for unit in read_units(Path(build)) if not folders or unit.holds_any(folders)]
    bundles = bundled(units)
    scratch = [Path(build, f"bundle_{k}.cxx") for k in range(len(bundles))]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        faulty = sum(pool.map(count_faulty, bundles, scratch))
    print(f"clang-tidy: {len(units) - faulty} of {len(units)} translation units are clean")
    return 1 if faulty else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
