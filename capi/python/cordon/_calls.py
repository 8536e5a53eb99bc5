"""Calls into the library and back out of it, so that errors and exceptions cross in both directions.

ctypes prints an exception that leaves a callback, and carries on. So a callback keeps its exception for the
thread and makes the library unwind, and `call` then raises it. The library repeats on the calling thread a
call that failed on another, and a nested call raises before its caller's callback returns, so one slot for
each thread is enough.
"""
import functools
import sys
import threading
from collections.abc import Callable
from typing import Any, Optional

import numpy as np

from . import abi

_ABORT = -1  # any code but OK, UNDEFINED and STOP
_EXCEPTIONS: dict[int, type[Exception]] = {
    abi.ERROR_ARGUMENT: ValueError,
    abi.ERROR_OPTION: ValueError,
    abi.ERROR_UNSUPPORTED: ValueError,
    abi.ERROR_START: ValueError,
    abi.ERROR_CALLBACK: ValueError,
    abi.ERROR_MEMORY: MemoryError,
    abi.ERROR_INDEFINITE: np.linalg.LinAlgError,
}


class Stop(Exception):
    """Raised in a callback to end the solve with a usable point."""


class _Pending(threading.local):
    exception: Optional[BaseException] = None


_pending = _Pending()


def _enter(body: Callable[..., None], *arguments: Any) -> int:
    if _pending.exception is not None:
        return _ABORT
    try:
        body(*arguments[:-1])
    except Stop:
        return abi.STOP
    except BaseException as exception:
        _pending.exception = exception
        return _ABORT
    return abi.OK


class _Net:
    """An unraisable hook that catches what `_enter` cannot, and passes on everything else.

    A signal that arrives while the library computes is handled at the first instruction of the next callback,
    before any `try`. That callback's return code is then arbitrary, but the one after it aborts the solve.
    """

    def __init__(self, previous: Callable[[Any], Any]) -> None:
        self._previous = previous

    def __call__(self, report: Any) -> None:
        if report.exc_traceback is not None and report.exc_traceback.tb_frame.f_code is _enter.__code__:
            _pending.exception = report.exc_value
        else:
            self._previous(report)


def callback(kind: Any, body: Callable[..., None]) -> Any:
    """A C function of this kind. `body` takes its arguments but the last, which is the user's pointer."""
    return kind(functools.partial(_enter, body))


def check(code: int) -> int:
    if code >= 0:
        return code
    raise _EXCEPTIONS.get(code, RuntimeError)(abi.library.cordon_last_error().decode(errors="replace"))


def call(name: str, *arguments: Any, expected: int = 0) -> int:
    """Calls a function of the ABI, and gives its status or the expected error. Raises anything else."""
    if not isinstance(sys.unraisablehook, _Net):
        sys.unraisablehook = _Net(sys.unraisablehook)
    try:
        code = getattr(abi.library, name)(*arguments)
    finally:
        exception, _pending.exception = _pending.exception, None
    if exception is None:
        return expected if code == expected else check(code)
    try:
        raise exception
    finally:
        del exception  # or its traceback would keep this frame, and this frame the exception


def text(name: str, value: object) -> bytes:
    if not isinstance(value, str) or "\0" in value:
        raise ValueError(f"{name} must be a word, but it is {value!r}")
    return value.encode()


@functools.cache
def status_name(status: int) -> str:
    return str(abi.library.cordon_status_name(status).decode())
