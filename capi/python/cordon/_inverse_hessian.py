"""The field hess_inv, which in SciPy is the BFGS estimate from the path of the iterates."""
from collections import deque
from typing import Any, Optional

import numpy as np
from scipy.optimize import LbfgsInvHessProduct

from ._arrays import Array
from ._findings import Findings

# Relative to the sizes that x has had. Over a shorter step, the error of a differenced gradient would show.
_SHORTEST_STEP = 1e-5


class InverseHessian:
    """A monitor. It keeps a matrix, or with a `memory` that many pairs."""

    def __init__(self, n: int, memory: Optional[int]) -> None:
        self._n = n
        self._matrix = np.eye(n) if memory is None else None
        self._pairs: deque[tuple[Array, Array]] = deque(maxlen=memory or 1)
        self._sizes = np.zeros(n)
        self._last: Optional[tuple[Array, Array]] = None

    def __call__(self, findings: Findings, iteration: int) -> None:
        x, gradient = findings.array("x"), findings.array("gradient")
        if not np.isfinite(gradient).all():
            return
        self._sizes = np.maximum(self._sizes, abs(x))
        if self._last is not None:
            s, y = x - self._last[0], gradient - self._last[1]
            if (abs(s) > _SHORTEST_STEP * self._sizes).any() and s @ y > np.finfo(np.float64).tiny:
                self._update(s, y)
        self._last = x, gradient

    def estimate(self) -> Any:
        if self._matrix is not None:
            return self._matrix
        pairs = np.reshape(list(self._pairs), (-1, 2, self._n))
        return LbfgsInvHessProduct(pairs[:, 0], pairs[:, 1])

    def _update(self, s: Array, y: Array) -> None:
        self._pairs.append((s, y))
        if self._matrix is not None:
            u, image = s / (s @ y), self._matrix @ y
            half = np.outer(u, (s + (y @ image) * u) / 2 - image)
            self._matrix += half + half.T
