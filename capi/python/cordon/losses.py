"""Losses of your own, for the argument `loss` of least_squares and curve_fit."""
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Optional

from numpy.typing import ArrayLike

from ._arrays import Array, copied, pointer, vector, view
from ._handles import Handle
from ._matrices import Matrix, as_matrix, constant


@dataclass(frozen=True)
class PolyhedralLoss:
    """h(r) = max(planes @ r + offsets), for a dense or sparse matrix with a column for each residual."""

    planes: Matrix
    offsets: Optional[ArrayLike] = None

    def _attach(self, problem: Handle, residuals: int) -> None:
        planes = as_matrix("planes", self.planes, None, residuals)
        offsets = None if self.offsets is None else vector("offsets", self.offsets, planes.shape[0])
        problem.call("set_polyhedral_loss", planes.shape[0], pointer(offsets), *constant(planes))


@dataclass(frozen=True)
class ConvexLoss:
    """Any finite convex h(r), by its value and one subgradient. Each step calls both many times."""

    value: Callable[[Array], float]
    subgradient: Callable[[Array], ArrayLike]

    def _attach(self, problem: Handle, residuals: int) -> None:
        def value(m: int, r: Any, out: Any) -> None:
            out[0] = vector("the value of the loss", self.value(copied(r, m)), 1)[0]

        def subgradient(m: int, r: Any, count: int, out: Any) -> None:
            view(out, count)[:] = vector("the subgradient of the loss", self.subgradient(copied(r, m)), count)

        problem.connect("set_convex_loss", value, subgradient)
