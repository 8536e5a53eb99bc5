"""The argument `loss` of least_squares."""
from collections.abc import Callable
from typing import Any, Optional

import numpy as np

from ._arrays import Array, real_array
from ._calls import text
from ._handles import Handle
from ._residuals import Transform
from .losses import ConvexLoss, PolyhedralLoss

_SMALL = 1e-6

# For z = (r / scale)^2 and a cost of scale^2 rho(z) / 2: rho', and the cost's curvature rho' + 2 z rho''.
_SMOOTH: dict[str, Callable[[Any], tuple[Any, Any]]] = {
    "squares": lambda z: (np.ones_like(z), np.ones_like(z)),
    "huber": lambda z: (np.maximum(z, 1) ** -0.5, 1.0 * (z <= 1)),
    "soft_l1": lambda z: ((1 + z) ** -0.5, (1 + z) ** -1.5),
    "cauchy": lambda z: (1 / (1 + z), (1 - z) / (1 + z) ** 2),
    "arctan": lambda z: (1 / (1 + z**2), (1 - 3 * z**2) / (1 + z**2) ** 2),
    "tukey": lambda z: (np.maximum(1 - z, 0) ** 2, np.maximum(1 - z, 0) * (1 - 5 * z)),
}


def _name(loss: Any) -> str:
    name = text("loss", loss).decode().strip().lower().replace("-", "_")
    return "squares" if name == "linear" else name


def is_smooth(loss: Any) -> bool:
    return callable(loss) or (isinstance(loss, str) and _name(loss) in _SMOOTH)


class FitLoss:
    """A name, SciPy's function from z to (rho, rho', rho''), a PolyhedralLoss or a ConvexLoss."""

    def __init__(self, loss: Any, scale: float, m: int) -> None:
        self._is_object = isinstance(loss, (PolyhedralLoss, ConvexLoss))
        if not (self._is_object or callable(loss)):
            loss = _name(loss)
        if not 0 < scale < np.inf:
            raise ValueError(f"f_scale must be positive and finite, but it is {scale}")
        if self._is_object and scale != 1:
            raise ValueError(f"f_scale does not apply to a {type(loss).__name__}")
        self._loss, self._scale, self._m = loss, float(scale), m
        self.is_plain = loss == "squares"
        self.is_smooth = is_smooth(loss)
        self._at_zero = self._rho(np.zeros(m))[0] if callable(loss) else np.zeros(m)

    @property
    def transform(self) -> Optional[Transform]:
        return self._as_squares if callable(self._loss) else None

    @property
    def constant(self) -> float:
        """What the library's cost leaves out."""
        return self._scale**2 * float(self._at_zero.sum()) / 2

    def attach(self, problem: Handle) -> None:
        if self._is_object:
            self._loss._attach(problem, self._m)
        elif not (self.is_plain or callable(self._loss)):
            problem.call("set_loss", self._loss.encode(), self._scale)

    def weights(self, residuals: Array) -> tuple[Array, Array]:
        """For a smooth loss, its slope divided by each residual, and its curvature."""
        z = (residuals / self._scale) ** 2
        if not callable(self._loss):
            return _SMOOTH[self._loss](z)
        rho = self._rho(z)
        return rho[1], rho[1] + 2 * z * rho[2]

    def _rho(self, z: Array) -> Array:
        rho = real_array("the result of loss", self._loss(z.copy()))
        if rho.shape != (3, self._m):
            raise ValueError(f"the result of loss has the shape {rho.shape}, but must have {(3, self._m)}")
        return rho

    def _as_squares(self, residuals: Array) -> tuple[Array, Array]:
        """Residuals whose squares are the terms of the caller's loss."""
        z = (residuals / self._scale) ** 2
        rho = self._rho(z)
        with np.errstate(all="ignore"):
            # rho(z) / z. Formulas like sqrt(1 + z) - 1 cancel for small z, where a series is more exact.
            mean_slope = np.where(z < _SMALL, rho[1] - z * rho[2] / 2, (rho[0] - self._at_zero) / z)
            if (mean_slope < 0).any():
                raise ValueError("loss must be least at z = 0")
            factors = np.sqrt(mean_slope)
            return factors * residuals, np.where(factors > 0, rho[1] / factors, 0.0)
