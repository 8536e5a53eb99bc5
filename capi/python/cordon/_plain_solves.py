"""The calls that people make in loops: residuals of doubles, and nothing else given.

A small one takes the library less time than the general description takes Python. So these keep their handles
and callbacks from one call to the next, and take the same path, bit for bit.
"""
import ctypes
import math
from collections.abc import Callable
from ctypes import CFUNCTYPE, c_int, c_int64, c_void_p
from typing import Any, NamedTuple, Optional

import numpy as np

from . import abi
from ._arrays import Array, pointer, vector
from ._calls import call, callback
from ._findings import Findings
from ._handles import Handle
from ._problem import make_options

# As abi.array_fn and abi.batch_fn, but an address arrives as a number, which costs no object.
_ARRAY_FN = CFUNCTYPE(c_int, c_int64, c_void_p, c_int64, c_void_p, c_void_p)
_BATCH_FN = CFUNCTYPE(c_int, c_int64, c_int64, c_void_p, c_void_p, c_int64, c_void_p, c_int64, c_void_p,
                      c_void_p, c_void_p)
_DOUBLE = np.dtype(np.float64)
_MOST_VIEWS = 1024
_MOST_SOLVERS = 16


class _Views(dict[tuple[int, ...], Array]):
    """Of the library's memory, by address and shape. Each may be used only while the library lends it."""

    def __missing__(self, key: tuple[int, ...]) -> Array:
        if len(self) >= _MOST_VIEWS:
            self.clear()
        memory: Any = (ctypes.c_double * math.prod(key[1:])).from_address(key[0])
        return self.setdefault(key, np.ndarray(key[1:], _DOUBLE, memory))


class PlainEnding(NamedTuple):
    status: int
    x: Array
    findings: Findings
    calls: int
    stencils: int


class _Solver:
    """For one size, and one solve at a time."""

    def __init__(self, n: int, m: int, is_root: bool) -> None:
        self._shape, self._views = (m,), _Views()
        self._function: Callable[[Array], Any] = np.copy
        self._first: Optional[Array] = None
        self._calls = self._stencils = 0
        self._callbacks = callback(_ARRAY_FN, self._evaluate), callback(_BATCH_FN, self._evaluate_all)
        self._options = make_options({"differences": "forward", "root": is_root})
        self._problem = Handle.create("problem", n)
        self._problem.call("set_residuals", m, ctypes.cast(self._callbacks[0], abi.array_fn), None)
        self._problem.call("set_batch", ctypes.cast(self._callbacks[1], abi.batch_fn), None)

    def solve(self, function: Callable[[Array], Any], x: Array, first: Array) -> PlainEnding:
        self._function, self._first, self._calls, self._stencils = function, first, 1, 0
        result = _Result()
        try:
            status = call("cordon_solve", self._problem.pointer, self._options.pointer, pointer(x), result,
                          expected=abi.ERROR_START)
        finally:
            self._function = np.copy
        return PlainEnding(status, x, Findings(result), self._calls, self._stencils)

    def _checked(self, given: Any) -> Array:
        try:
            values = np.asarray(given)
            if values.dtype is _DOUBLE and values.shape == self._shape:
                return values
        except ValueError:
            pass
        return vector("the result of fun", given, *self._shape)

    def _evaluate(self, n: int, x: int, m: int, out: int) -> None:
        values, self._first = self._first, None
        if values is None:
            self._calls += 1
            values = self._checked(self._function(self._views[x, n].copy()))
        self._views[out, m][...] = values

    def _evaluate_all(self, n: int, count: int, x: int, _: int, m: int, out: int, *unused: int) -> None:
        self._calls += count
        self._stencils += 1
        points, rows = self._views[x, count, n].copy(), self._views[out, count, m]
        for k in range(count):
            rows[k] = self._checked(self._function(points[k]))


class _Result(c_void_p):
    def __del__(self, destroy: Any = abi.library.cordon_result_destroy) -> None:
        destroy(self)


_idle: dict[tuple[int, int, bool], _Solver] = {}


def solve_plainly(function: Callable[[Array], Any], start: Array, is_root: bool) -> Optional[PlainEnding]:
    """None if the start, or the value there, asks for the general description. It overwrites the start."""
    if start.size == 0 or not math.isfinite(sum(start.tolist())):
        return None
    first = np.array(function(start.copy()), copy=True, ndmin=1)
    if first.dtype is not _DOUBLE or first.ndim > 1 or first.size < start.size or (
            is_root and first.size > start.size):
        return None
    key = start.size, first.size, is_root
    solver = _idle.pop(key, None) or _Solver(*key)  # so that no other thread, nor a callback, can take it
    ending = solver.solve(function, start, first)
    if len(_idle) >= _MOST_SOLVERS:
        _idle.clear()
    _idle[key] = solver
    return None if ending.status == abi.ERROR_START else ending
