"""Turns what callers give into checked arrays of doubles, and those into pointers and back."""
import ctypes
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._complaints import ArgumentError

Array = NDArray[np.float64]
Indices = NDArray[np.int64]


def real_array(name: str, value: Any) -> Array:
    """Always a copy, since the caller may go on to change the original."""
    try:
        array = np.asarray(value)
        if value is not None and array.dtype.kind in "biufO":
            return array.astype(np.float64, order="C")
        found = "None" if value is None else f"of type {array.dtype}"
    except (TypeError, ValueError) as error:
        found = f"not an array of them ({error})"
    raise ValueError(f"{name} must hold real numbers, but it is {found}")


def vector(name: str, value: Any, size: Optional[int] = None) -> Array:
    array = real_array(name, value).reshape(-1)
    if size is not None and array.size != size:
        raise ArgumentError(f"{name} has {array.size} entries, but must have {size}")
    return array


def spread(name: str, value: Any, size: int) -> Array:
    """A vector for which one number may stand."""
    array = vector(name, value)
    return np.full(size, array[0]) if array.size == 1 else vector(name, array, size)


def require_finite(name: str, array: Array) -> Array:
    if not np.isfinite(array).all():
        place = np.flatnonzero(~np.isfinite(array))[0]
        raise ValueError(f"{name} must not contain infs or NaNs, but entry {place} is {array.flat[place]}")
    return array


def pointer(array: Optional[NDArray[Any]]) -> Any:
    """To the entries of a contiguous array of doubles or 64-bit integers, which it keeps alive."""
    if array is None:
        return None
    entry: Any = ctypes.c_double if array.dtype == np.float64 else ctypes.c_int64
    if array.size == 0 or not array.flags.writeable:
        return array.ctypes.data_as(ctypes.POINTER(entry))
    return ctypes.byref(entry.from_buffer(array))  # which is several times faster


def view(entries: Any, count: int) -> Array:
    """The library's own memory, which must not outlive the callback or reach the user."""
    if count == 0:
        return np.empty(0)
    memory: Any = (ctypes.c_double * count).from_address(ctypes.addressof(entries.contents))
    return np.frombuffer(memory)


def copied(entries: Any, count: int) -> Array:
    return view(entries, count).copy()


def split(values: Array, sizes: list[int]) -> list[Array]:
    return np.split(values, np.cumsum(sizes)[:-1]) if sizes else []


def index_array(name: str, given: ArrayLike) -> Indices:
    table = np.asarray(given)
    if table.dtype.kind not in "iu" and table.size > 0:
        raise ValueError(f"{name} must hold integers, but it is of type {table.dtype}")
    return np.ascontiguousarray(table, np.int64)
