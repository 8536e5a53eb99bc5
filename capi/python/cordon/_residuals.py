"""Hands the residuals of a fit, or the equations of a system, to the library."""
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Optional

from ._arrays import Array, view
from ._findings import Findings
from ._functions import Differentiable, first_scheme
from ._matrices import Matrix, scaled_rows
from ._problem import Problem
from ._workers import Mapper

Transform = Callable[[Array], tuple[Array, Array]]  # from residuals to others, and the slope of each


@dataclass(frozen=True)
class Budget:
    points: Optional[float] = None  # as max_nfev counts them, without those for differences
    calls: Optional[float] = None  # as maxfev does, with them


class Residuals:
    def __init__(self, function: Differentiable, budget: Budget, *, transform: Optional[Transform] = None,
                 workers: Mapper = map) -> None:
        if function.size == 0:
            raise ValueError("fun must return at least one residual")
        self.function = function
        self._budget, self._transform, self._workers = budget, transform, workers

    def settings(self) -> dict[str, Any]:
        limit = {"max_evaluations": self._budget.calls} if self._budget.calls is not None else {}
        return {**first_scheme([self.function]), **limit}

    def attach(self, problem: Problem) -> None:
        function = self.function

        def values(n: int, x: Any, m: int, out: Any) -> None:
            if not function.values.knows(view(x, n)):
                problem.halt_at_limit(function.values.calls, self._budget.points)
                problem.halt_at_limit(function.calls, self._budget.calls)
            view(out, m)[:] = self._transformed(function.values(view(x, n)))

        def stencil(points: list[Array]) -> list[Array]:
            return [self._transformed(answer) for answer in function.evaluate_all(points, self._workers)]

        problem.handle.connect("set_residuals", function.size, values)
        if not function.is_left_to_library:
            problem.set_jacobian("set_residual_jacobian", self._transformed_jacobian)
            return
        problem.set_batch(residuals=stencil)
        if function.differences.sparsity is not None:
            problem.set_pattern("set_residual_jacobian", function.differences.sparsity)

    def at(self, findings: Findings) -> Array:
        """The caller's own residuals at the point of these findings."""
        if self._transform is None:
            return findings.array("residuals")
        return self.function.values(findings.array("x")).copy()

    def jacobian_at(self, findings: Findings) -> Matrix:
        """The caller's own Jacobian there: the library's differences, if it has them."""
        function = self.function
        if function.is_left_to_library and self._transform is None and function.differences.sparsity is None:
            try:
                return findings.array("jacobian").reshape(function.size, function.domain.n)
            except ValueError:  # under a nonsmooth loss, or after a stop, it has none
                pass
        return function.jacobian(findings.array("x"))

    def _transformed(self, residuals: Array) -> Array:
        return residuals if self._transform is None else self._transform(residuals)[0]

    def _transformed_jacobian(self, x: Array) -> Matrix:
        jacobian = self.function.jacobian(x)
        if self._transform is None:
            return jacobian
        return scaled_rows(self._transform(self.function.values(x))[1], jacobian)
