"""Finds the shared library, and checks that it is one that this package can drive."""
import ctypes
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

SONAME = "libcordon.so.1"
OVERRIDE = "CORDON_LIBRARY"


def _location() -> str:
    """The override, or the library that belongs with this package, or a name for the system to find."""
    if os.environ.get(OVERRIDE):
        return os.environ[OVERRIDE]
    package = Path(__file__).parent.resolve()
    note = package / "library_folder.txt"
    if note.is_file():
        installed = package / note.read_text(encoding="utf-8").strip() / SONAME
        if installed.is_file():
            return str(installed.resolve())
    return SONAME


def _numbers(version: str) -> list[int]:
    return [int(part) for part in version.split(".")]


def load(needed: str, signatures: Mapping[str, tuple[Any, ...]]) -> ctypes.CDLL:
    location = _location()
    remedy = f"Install Cordon {needed} or later, or set {OVERRIDE} to the path of its {SONAME}."
    try:
        library = ctypes.CDLL(location)
    except OSError as error:
        raise ImportError(f"cordon cannot load its library: {error}. {remedy}") from None
    if not hasattr(library, "cordon_version"):
        raise ImportError(f"{location} is not Cordon's library. {remedy}")
    library.cordon_version.restype = ctypes.c_char_p
    found = library.cordon_version().decode()
    # A patch release adds nothing to the ABI.
    if _numbers(found)[:2] < _numbers(needed)[:2]:
        raise ImportError(f"{location} is Cordon {found}, which is too old. {remedy}")
    for name, (result, *arguments) in signatures.items():
        if not hasattr(library, name):
            raise ImportError(f"{location} is too old: it lacks {name}. {remedy}")
        function = getattr(library, name)
        function.restype, function.argtypes = result, arguments
    return library
