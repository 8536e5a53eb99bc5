"""Lower and upper limits, of variables or of rows, in the forms that SciPy takes."""
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import Bounds

from ._arrays import Array, pointer, spread


def _side(name: str, given: Any, absent: float, size: int) -> Array:
    entries = np.asarray(given)
    if entries.dtype == object:
        entries = np.array([absent if entry is None else entry for entry in entries.ravel()], dtype=object)
    side = spread(name, entries, size)
    if np.isnan(side).any():
        raise ValueError(f"{name} has NaN at entry {np.isnan(side).argmax()}; no limit is None or infinity")
    return side


@dataclass(frozen=True)
class Limits:
    lower: Array
    upper: Array

    @classmethod
    def between(cls, name: str, lower: Any, upper: Any, size: int) -> "Limits":
        """Each side is an array or one number, in which None means no limit."""
        limits = cls(_side(f"the lower side of {name}", lower, -np.inf, size),
                     _side(f"the upper side of {name}", upper, np.inf, size))
        if (limits.lower > limits.upper).any():
            k = (limits.lower > limits.upper).argmax()
            raise ValueError(f"{name}: the lower limit {limits.lower[k]} of entry {k} exceeds "
                             f"its upper limit {limits.upper[k]}")
        return limits

    @classmethod
    def from_sides(cls, bounds: Any, size: int) -> "Limits":
        """None, Bounds, or (lower, upper), as for least_squares."""
        if bounds is None or isinstance(bounds, Bounds):
            return cls.from_pairs(bounds, size)
        if not hasattr(bounds, "__len__") or len(bounds) != 2:
            raise ValueError("bounds must be Bounds or (lower, upper), with an array or a number for each")
        return cls.between("bounds", bounds[0], bounds[1], size)

    @classmethod
    def from_pairs(cls, bounds: Any, size: int) -> "Limits":
        """None, Bounds, or a (lower, upper) for each variable, as for minimize."""
        if isinstance(bounds, Bounds):
            return cls.between("bounds", bounds.lb, bounds.ub, size)
        try:
            pairs = [] if bounds is None else [(_one(lower), _one(upper)) for lower, upper in bounds]
        except (TypeError, ValueError):
            raise ValueError("bounds must be Bounds, or a pair (lower, upper) for each variable") from None
        lower, upper = zip(*pairs) if pairs else (-np.inf, np.inf)
        return cls.between("bounds", lower, upper, size)

    @classmethod
    def joined(cls, parts: list["Limits"]) -> "Limits":
        return cls(np.concatenate([part.lower for part in parts]),
                   np.concatenate([part.upper for part in parts]))

    @property
    def size(self) -> int:
        return self.lower.size

    def any(self) -> bool:
        return bool(np.isfinite(self.lower).any() or np.isfinite(self.upper).any())

    def clip(self, x: Array) -> Array:
        return np.clip(x, self.lower, self.upper)

    def arguments(self) -> tuple[Any, Any]:
        return pointer(self.lower), pointer(self.upper)


def _one(limit: Any) -> Any:
    return limit.item() if isinstance(limit, np.ndarray) else limit
