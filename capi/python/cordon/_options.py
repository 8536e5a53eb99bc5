"""Reads SciPy's method names and dictionaries of options."""
import ctypes
import difflib
import numbers
from collections.abc import Iterable, Mapping
from typing import Any, Optional, TypeVar

import numpy as np

from . import abi
from ._complaints import ArgumentError, pass_over

T = TypeVar("T")

DEFAULT_TOLERANCE = 1e-8
_LEAST_ULPS = 100


def _listed(count: int, describe: Any, other_outputs: int) -> frozenset[str]:
    name = ctypes.c_char_p()
    return frozenset((name.value or b"").decode() for index in range(count)
                     if describe(index, name, *[None] * other_outputs) == 0)


_METHODS = _listed(abi.library.cordon_method_count(), abi.library.cordon_method_describe, 3) | {"auto"}
_OPTIONS = _listed(abi.library.cordon_option_count(), abi.library.cordon_option_describe, 4)


def _plain(name: object) -> str:
    return str(name).strip().lower().replace("-", "_")


def scipy_choice(method: Any, choices: Mapping[str, T]) -> Optional[T]:
    """The entry for one of SciPy's names, or None for one of the library's."""
    for name, choice in choices.items():
        if _plain(name) == _plain(method):
            return choice
    if _plain(method) not in _METHODS:
        raise ValueError(f"unknown method {method!r}; SciPy's names are {', '.join(choices)}, "
                         f"and Cordon's are {', '.join(sorted(_METHODS))}")
    return None


def nonnegative(name: str, value: Any) -> float:
    if not isinstance(value, numbers.Real) or not float(value) >= 0:
        raise ValueError(f"{name} must be a number that is not negative, but it is {value!r}")
    return float(value)


def reachable_tolerance(rounding: float) -> float:
    """The default for a function whose values have this relative rounding, which may be that of float32."""
    return max(DEFAULT_TOLERANCE, _LEAST_ULPS * rounding)


def _is_default(value: Any, default: Any) -> bool:
    return value is default or (np.isscalar(value) and bool(value == default))


class Options:
    """A dictionary from which each option is taken once, so that none can be overlooked."""

    def __init__(self, given: Optional[Mapping[str, Any]]) -> None:
        if not isinstance(given, (Mapping, type(None))):
            raise TypeError(f"options must be a dictionary, but it is {type(given).__name__}")
        self._left = {_plain(name): value for name, value in (given or {}).items() if value is not None}
        self._known: set[str] = set()

    def take(self, name: str, default: Any = None) -> Any:
        self._known.add(name)
        return self._left.pop(name, default)

    def take_least(self, *names: str) -> Optional[float]:
        """Of these limits or tolerances."""
        given = self._take_all(names)
        return min((nonnegative(name, value) for name, value in given.items()), default=None)

    def drop_negative(self, *names: str) -> None:
        """Where a negative number asks for the default."""
        for name in names:
            if isinstance(self._left.get(name), numbers.Real) and self._left[name] < 0:
                del self._left[name]

    def take_renamed(self, names: Mapping[str, str]) -> dict[str, Any]:
        return {names[name]: value for name, value in self._take_all(names).items()}

    def take_rest(self, untunable: Mapping[str, Any]) -> dict[str, Any]:
        """The library's own options. `untunable` has SciPy's that lack a counterpart, with their defaults."""
        pass_over(f"the option {name}" for name, default in untunable.items()
                  if not _is_default(self.take(name, default), default))
        for name in self._left.keys() - _OPTIONS:
            close = difflib.get_close_matches(name, sorted(_OPTIONS | self._known), n=1)
            remedy = f"; did you mean {close[0]!r}?" if close else ""
            raise ArgumentError(f"unknown option {name!r}{remedy}")
        return self._left

    def _take_all(self, names: Iterable[str]) -> dict[str, Any]:
        return {name: value for name in names if (value := self.take(name)) is not None}
