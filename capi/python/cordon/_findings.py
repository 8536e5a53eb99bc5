"""Reads a result of the library."""
import ctypes
from typing import Any, NamedTuple, Optional

import numpy as np

from . import abi
from ._arrays import Array, pointer
from ._calls import check, status_name

UNDEFINED_START = "A function or one of its derivatives is NaN or infinite at x0."


class Findings(NamedTuple):
    """A `cordon_result`, by the names of its findings."""

    result: Any
    owner: Any = None  # keeps the result alive, unless it is a monitor's

    def real(self, name: str) -> float:
        value = ctypes.c_double()
        check(abi.library.cordon_result_get_real(self.result, name.encode(), value))
        return value.value

    def integer(self, name: str) -> int:
        return int(self.real(name))

    def text(self, name: str) -> str:
        value = ctypes.c_char_p()
        check(abi.library.cordon_result_get_text(self.result, name.encode(), value))
        return (value.value or b"").decode()

    def array(self, name: str, size: Optional[int] = None) -> Array:
        if size is None:
            count = ctypes.c_int64()
            check(abi.library.cordon_result_get_array_size(self.result, name.encode(), count))
            size = count.value
        values = np.empty(size)
        check(abi.library.cordon_result_get_array(self.result, name.encode(), size, pointer(values)))
        return values


class Ending(NamedTuple):
    """How a solve ended. The status and the count cover its restarts, and the findings its last run."""

    findings: Findings
    status: int
    reason: str
    iterations: int
    x: Array

    def fields(self) -> dict[str, Any]:
        """Those that every result has."""
        return {"message": self.reason, "x": self.x, "nit": self.iterations,
                "outcome": status_name(self.status), "method": self.findings.text("method"),
                "parts": self.findings.text("parts")}


def unstarted(x: Array) -> dict[str, Any]:
    """The same fields for a solve that could not start, which SciPy reports and does not raise."""
    return {"message": UNDEFINED_START, "success": False, "x": x.copy(), "nit": 0,
            "outcome": status_name(abi.ERROR_START), "method": "", "parts": ""}
