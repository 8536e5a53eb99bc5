"""The BFGS estimate of the inverse Hessian from the path of the iterates, as SciPy has it."""
from collections import deque
from typing import Any, Optional

import numpy as np
from scipy.optimize import LbfgsInvHessProduct

from ._arrays import Array
from ._findings import Findings

# Relative to the sizes that x has had. Over a shorter step, the error of the gradient would show.
_SHORTEST_STEP = 1e-8
_SHORTEST_DIFFERENCED_STEP = 1e-4
_PAIRS_FOR_A_MATRIX = 200


class PathEstimate:
    """A monitor. Its estimate is a matrix, or with a `memory` an operator from that many pairs."""

    def __init__(self, n: int, memory: Optional[int], is_differenced: bool) -> None:
        self._shortest = _SHORTEST_DIFFERENCED_STEP if is_differenced else _SHORTEST_STEP
        self._n = n
        self._is_dense = memory is None
        self._pairs: deque[tuple[Array, Array]] = deque(maxlen=memory or _PAIRS_FOR_A_MATRIX)
        self.sizes = np.zeros(n)  # the largest that each variable has had
        self._last: Optional[tuple[Array, Array]] = None

    def __call__(self, findings: Findings, iteration: int) -> None:
        x, gradient = findings.array("x"), findings.array("gradient")
        if not np.isfinite(gradient).all():
            return
        self.sizes = np.maximum(self.sizes, abs(x))
        if self._last is not None:
            s, y = x - self._last[0], gradient - self._last[1]
            if (abs(s) > self._shortest * self.sizes).any() and s @ y > np.finfo(np.float64).tiny:
                self._pairs.append((s, y))
        self._last = x, gradient

    def pairs(self) -> tuple[Array, Array]:
        """The steps, and the changes of the gradient."""
        pairs = np.reshape(list(self._pairs), (-1, 2, self._n))
        return pairs[:, 0], pairs[:, 1]

    def estimate(self) -> Any:
        if not self._is_dense:
            return LbfgsInvHessProduct(*self.pairs())
        matrix = np.eye(self._n)
        for s, y in self._pairs:
            u, image = s / (s @ y), matrix @ y
            factors = np.array([u, (s + (y @ image) * u) / 2 - image])
            matrix += factors.T @ factors[::-1]
        return (matrix + matrix.T) / 2
