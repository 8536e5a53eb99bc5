"""Warnings, and the errors for which SciPy's releases and this package's have differed in their class."""
import sys
import warnings
from collections.abc import Iterable

from scipy.optimize import OptimizeWarning


class ArgumentError(ValueError, TypeError):
    """An array of the wrong shape, or an unknown name."""


def warn(message: str, category: type[Warning] = OptimizeWarning) -> None:
    """Points at the first caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and (frame.f_globals.get("__package__") == __package__
                                        or frame.f_globals.get("__name__") == "contextlib"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def pass_over(hints: Iterable[str]) -> None:
    """Of arguments that only steer one of SciPy's algorithms, and so cannot change a certified answer."""
    if names := ", ".join(hints):
        warn(f"Cordon passes over {names}: it does not have the part of SciPy's algorithm that this tunes")
