"""Ownership of the library's opaque handles."""
import ctypes
import threading
from collections.abc import Callable
from typing import Any

from . import abi
from ._calls import call, callback


class Handle:
    """Owns a `cordon_<kind>` and the callbacks that it points to. It starts as null."""

    def __init__(self, kind: str) -> None:
        self.pointer = ctypes.c_void_p()
        self._prefix = f"cordon_{kind}_"
        self._destroy = getattr(abi.library, self._prefix + "destroy")
        self._callbacks: dict[str, list[Any]] = {}
        self._busy = threading.Lock()

    def __del__(self) -> None:
        self._destroy(self.pointer)

    def __reduce__(self) -> str:
        raise TypeError("a handle of the library cannot be copied or pickled")

    @classmethod
    def create(cls, kind: str, *arguments: Any) -> "Handle":
        handle = cls(kind)
        call(handle._prefix + "create", *arguments, ctypes.byref(handle.pointer))
        return handle

    def call(self, name: str, *arguments: Any) -> int:
        """The library runs without the interpreter's lock, so a second caller is turned away here."""
        if self._busy.locked():
            raise RuntimeError(f"{self._prefix}{name}: the object is in use, by another thread or a callback")
        with self._busy:
            return call(self._prefix + name, self.pointer, *arguments)

    def connect(self, name: str, *arguments: Any) -> None:
        """Calls a setter of callbacks, with Python functions in their places, without the user's pointer."""
        kinds = abi.SIGNATURES[self._prefix + name][2:]
        converted = [_as_callback(kind, given) if callable(given) else given
                     for kind, given in zip(kinds, arguments)]
        self.call(name, *converted, None)
        self._callbacks[name] = converted

    def add(self, name: str, *arguments: Any) -> None:
        """The same for a call whose callbacks join the earlier ones."""
        earlier = self._callbacks.get(name, [])
        self.connect(name, *arguments)
        self._callbacks[name] = earlier + [kept for kept in self._callbacks[name] if callable(kept)]

    def share_callbacks(self, name: str, other: "Handle") -> None:
        """For a setter that has copied the other object."""
        self._callbacks[name] = list(other._callbacks.values())


def _as_callback(kind: Any, given: Callable[..., None]) -> Any:
    return given if isinstance(given, kind) else callback(kind, given)
