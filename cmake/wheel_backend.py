"""Builds the distribution cordon-optimize for pip (PEP 517). It needs no package, so pip needs no network."""
import base64
import hashlib
import io
import os
import re
import shutil
import subprocess
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path
from typing import Any, Optional

ROOT = Path(__file__).resolve().parents[1]
VERSION = re.findall(r"project\(cordon VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text("utf-8"))[0]
STEM = f"cordon_optimize-{VERSION}"
SONAME = "libcordon.so.1"
SOURCES = "CMakeLists.txt README.md pyproject.toml capi cmake docs include pkgconfig src".split()
METADATA = f"""Metadata-Version: 2.1
Name: cordon-optimize
Version: {VERSION}
Summary: Nonlinear optimization by trust-region methods, with SciPy's calls
Requires-Python: >=3.9
Requires-Dist: numpy>=1.21
Requires-Dist: scipy>=1.10
""".encode()


def get_requires_for_build_wheel(config_settings: Any = None) -> list[str]:
    return [] if shutil.which("cmake") else ["cmake>=3.20"]


def _build_library() -> bytes:
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(os.cpu_count() or 1)
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["cmake", "-S", str(ROOT), "-B", folder, "-DBUILD_TESTING=OFF",
                        "-DCMAKE_BUILD_TYPE=Release", "-DCMAKE_Fortran_COMPILER="], check=True)
        subprocess.run(["cmake", "--build", folder, "--target", "cordon", "--parallel", jobs], check=True)
        return Path(folder, SONAME).read_bytes()


def _record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def build_wheel(wheel_directory: str, config_settings: Any = None,
                metadata_directory: Optional[str] = None) -> str:
    """The package calls the library through ctypes, so one wheel serves every version of Python."""
    tag = "py3-none-" + re.sub(r"\W", "_", sysconfig.get_platform())
    package, info = ROOT / "capi/python/cordon", f"{STEM}.dist-info"
    files = {f"cordon/{path.name}": path.read_bytes() for path in sorted(package.glob("*.py"))}
    described = f"Wheel-Version: 1.0\nGenerator: cordon\nRoot-Is-Purelib: false\nTag: {tag}\n"
    files |= {"cordon/py.typed": b"", "cordon/library_folder.txt": b".\n",
              f"cordon/{SONAME}": _build_library(), f"{info}/METADATA": METADATA,
              f"{info}/WHEEL": described.encode()}
    record = "".join(_record_line(*file) for file in files.items()) + f"{info}/RECORD,,\n"
    name = f"{STEM}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory, name), "w", zipfile.ZIP_DEFLATED) as wheel:
        for path, content in (files | {f"{info}/RECORD": record.encode()}).items():
            wheel.writestr(path, content)
    return name


def build_sdist(sdist_directory: str, config_settings: Any = None) -> str:
    name = f"{STEM}.tar.gz"
    with tarfile.open(Path(sdist_directory, name), "w:gz") as archive:
        for source in SOURCES:
            archive.add(ROOT / source, f"{STEM}/{source}",
                        filter=lambda entry: None if "__pycache__" in entry.name else entry)
        description = tarfile.TarInfo(f"{STEM}/PKG-INFO")
        description.size = len(METADATA)
        archive.addfile(description, io.BytesIO(METADATA))
    return name
