"""The field hess_inv: the inverse of the objective's Hessian at the answer, found when it is first needed."""
import functools
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, Optional

import numpy as np
from scipy import linalg
from scipy.optimize import LbfgsInvHessProduct
from scipy.sparse.linalg import LinearOperator, cg

from ._arrays import Array
from ._complaints import warn
from ._functions import Differentiable
from ._matrices import Matrix, dense
from ._path_estimate import PathEstimate

LARGEST_DENSE = 1000
_VISIBLE_POWER = 0.6  # of the rounding: a second difference above that share of the value has six digits
_AGREEMENT = 1e-3
_MOST_TRIALS = 16
_LEAST_EIGENVALUE = 1e-10  # of a Hessian with a unit diagonal; differences resolve no less


class _Unusable(Exception):
    """Says why the true Hessian has no inverse to offer."""


class _Curvature:
    """Differences about a point that is moved inside the bounds, as far as they need."""

    def __init__(self, objective: Differentiable, x: Array, sizes: Array) -> None:
        self._objective, self._x, self._bounds = objective, x, objective.domain.bounds
        self._widest = (self._bounds.upper - self._bounds.lower) / 3
        self.free = np.flatnonzero(self._widest > 0)
        self._steps = np.minimum(objective.rounding**0.25 * np.where(sizes > 0, sizes, 1.0), self._widest)

    def matrix(self) -> Array:
        """Of the free variables."""
        for j in self.free:
            self._steps[j] = self._fitting_step(j)
        centre = self._inside(self._steps)
        if (centre == self._x).all():
            return self._matrix_at(centre)
        return 2 * self._matrix_at(centre) - self._matrix_at(2 * centre - self._x)  # extrapolates to x

    def _matrix_at(self, centre: Array) -> Array:
        moves = np.diag(self._steps)[self.free]
        if self._objective.has_jacobian:
            changes = np.array([self._gradient(centre + move) - self._gradient(centre - move)
                                for move in moves])
            slopes = changes[:, self.free] / (2 * self._steps[self.free, None])
            return np.asarray(slopes + slopes.T) / 2
        # With S(d) = f(x + d) + f(x - d) - 2 f(x), a'H b = (S(a + b) - S(a) - S(b)) / 2.
        value = self._value(centre)
        alone = [self._second_difference(centre, move, value) for move in moves]
        matrix = np.diag(alone)
        for i, j in zip(*np.tril_indices(len(moves), -1)):
            joint = self._second_difference(centre, moves[i] + moves[j], value)
            matrix[i, j] = matrix[j, i] = (joint - alone[i] - alone[j]) / 2
        return np.asarray(matrix / np.outer(self._steps[self.free], self._steps[self.free]))

    def product(self, v: Array) -> Array:
        """With a vector of the free variables."""
        move = np.zeros(self._x.size)
        move[self.free] = v
        reach = abs(v / self._steps[self.free]).max() or 1.0
        centre = self._inside(self._steps)
        change = self._gradient(centre + move / reach) - self._gradient(centre - move / reach)
        return np.asarray(change[self.free] * reach / 2)

    def _inside(self, reach: Array) -> Array:
        return np.clip(self._x, self._bounds.lower + reach, self._bounds.upper - reach)

    def _value(self, x: Array) -> float:
        return float(self._objective.evaluate(self._bounds.clip(x))[0])

    def _gradient(self, x: Array) -> Array:
        return np.asarray(dense(self._objective.jacobian(self._bounds.clip(x)))[0])

    def _second_difference(self, centre: Array, move: Array, value: float) -> float:
        return self._value(centre + move) + self._value(centre - move) - 2 * value

    def _fitting_step(self, j: int) -> float:
        """A position says nothing of a width. So the step widens until it sees more than rounding, and then
        narrows until a narrower one would see the same curvature."""
        def measure(step: float) -> tuple[float, bool]:
            move = step * (np.arange(self._x.size) == j)
            value = self._value(self._inside(move))
            change = self._second_difference(self._inside(move), move, value)
            return change / step**2, not abs(change) <= noise * abs(value)

        noise = self._objective.rounding**_VISIBLE_POWER
        step = float(self._steps[j])
        curvature, is_seen = measure(step)
        for _ in range(_MOST_TRIALS):
            if is_seen or step >= self._widest[j]:
                break
            step = min(4 * step, self._widest[j])
            curvature, is_seen = measure(step)
        for _ in range(_MOST_TRIALS):
            narrower, is_seen = measure(step / 4)
            if not is_seen or abs(narrower - curvature) <= _AGREEMENT * abs(narrower):
                break
            step, curvature = step / 4, narrower
        return step


def _inverse_of(hessian: Array) -> Array:
    diagonal = np.diag(hessian)
    if np.isfinite(hessian).all() and (diagonal > 0).all():
        scales = np.sqrt(np.outer(diagonal, diagonal))
        values, vectors = linalg.eigh(hessian / scales)
        if values.min(initial=1) > _LEAST_EIGENVALUE:
            return np.asarray((vectors / values) @ vectors.T / scales)
    raise _Unusable("the Hessian at x is not positive definite")


class InverseHessian:
    """`given` is the caller's own Hessian, if there is one. A fixed variable gets a row of zeros."""

    def __init__(self, objective: Differentiable, given: Optional[Callable[[Array], Matrix]], x: Array,
                 value: float, path: PathEstimate) -> None:
        self._objective, self._given, self._x, self._value = objective, given, x.copy(), value
        self.path = path

    @functools.cached_property
    def worked_out(self) -> Any:
        """A matrix, or for many variables an operator."""
        try:
            return self._invert()
        except _Unusable as cause:
            warn(f"hess_inv is only an estimate from the iterates, since {cause}")
            return self.path.estimate()

    def _invert(self) -> Any:
        objective, n = self._objective, self._x.size
        change = objective.evaluate(self._x.copy())[0] - self._value
        if not abs(change) <= objective.rounding**0.5 * abs(self._value):
            raise _Unusable("fun no longer has the value that it had at x")
        curvature = _Curvature(objective, self._x, np.maximum(self.path.sizes, abs(self._x)))
        free = curvature.free
        if n <= LARGEST_DENSE:
            block, inverse = np.ix_(free, free), np.zeros((n, n))
            hessian = curvature.matrix() if self._given is None else dense(self._given(self._x))[block]
            inverse[block] = _inverse_of(hessian)
            return inverse
        product = LinearOperator((free.size, free.size), curvature.product, dtype=np.float64)

        def solve(v: Array) -> Array:
            solution = np.zeros(n)
            solution[free] = cg(product, np.ravel(v)[free], atol=0)[0]
            return solution

        return LinearOperator((n, n), solve, solve, dtype=np.float64)


class InverseHessianProduct(LbfgsInvHessProduct):  # type: ignore[misc]
    """The form that L-BFGS-B gives. Its `sk` and `yk` are the last steps, which its products do not use."""

    def __init__(self, inverse: InverseHessian) -> None:
        super().__init__(*inverse.path.pairs())
        self._inverse = inverse

    def _matvec(self, x: Any) -> Any:
        return self._inverse.worked_out @ x

    def _matmat(self, x: Any) -> Any:
        return self._inverse.worked_out @ x

    def todense(self) -> Array:
        return dense(self._inverse.worked_out).copy()

    def __getstate__(self) -> dict[str, Any]:
        """The caller's functions may not survive pickling."""
        inverse = self._inverse.worked_out
        kept = inverse if isinstance(inverse, np.ndarray) else self._inverse.path.estimate()
        return {**self.__dict__, "_inverse": SimpleNamespace(worked_out=kept, path=self._inverse.path)}
