"""tidy.py BUILD [FOLDER...]: runs clang-tidy on the translation units that hold sources from the folders."""
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def holds_any(unit: Path, folders: list[str]) -> bool:
    names = str(unit) + (unit.read_text() if unit.parent.name == "Unity" else "")
    return not folders or any(str(ROOT / folder) in names for folder in folders)


def is_clean(build: str, unit: Path) -> bool:
    command = ["clang-tidy", "--quiet", "-p", build, f"--config-file={ROOT / '.clang-tidy'}", str(unit)]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode != 0:
        print(done.stdout or done.stderr, flush=True)
    return done.returncode == 0


def main(build: str, *folders: str) -> int:
    entries = json.loads(Path(build, "compile_commands.json").read_text())
    units = {Path(entry["file"]) for entry in entries if entry["file"].endswith((".c", ".cpp", ".cxx"))}
    chosen = sorted(unit for unit in units if holds_any(unit, list(folders)))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(lambda unit: is_clean(build, unit), chosen))
    print(f"clang-tidy: {sum(results)} of {len(results)} translation units are clean")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
