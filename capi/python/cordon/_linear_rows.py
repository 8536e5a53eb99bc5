"""SciPy's LinearConstraint objects, as the rows that the library takes."""
from dataclasses import dataclass
from typing import Any

from scipy.optimize import LinearConstraint

from ._limits import Limits
from ._matrices import Matrix, as_matrix, constant, stacked


@dataclass(frozen=True)
class LinearRows:
    matrix: Matrix
    limits: Limits

    @classmethod
    def of(cls, name: str, constraint: Any, n: int) -> "LinearRows":
        if not isinstance(constraint, LinearConstraint):
            raise TypeError(f"{name} must be a LinearConstraint, but it is {type(constraint).__name__}")
        matrix = as_matrix(f"A of {name}", constraint.A, None, n)
        return cls(matrix, Limits.between(name, constraint.lb, constraint.ub, matrix.shape[0]))

    @classmethod
    def joined(cls, parts: list["LinearRows"]) -> "LinearRows":
        return cls(stacked([part.matrix for part in parts]), Limits.joined([part.limits for part in parts]))

    def arguments(self) -> tuple[Any, ...]:
        """The ABI's (m, lower, upper, layout, count, rows, cols, values)."""
        return (self.limits.size, *self.limits.arguments(), *constant(self.matrix))


def named_constraints(constraints: Any) -> list[tuple[str, Any]]:
    """None, one constraint or any iterable of them, each with the name by which errors know it."""
    if constraints is None:
        return []
    if isinstance(constraints, dict) or not hasattr(constraints, "__iter__"):
        return [("constraints", constraints)]
    return [(f"constraints[{k}]", constraint) for k, constraint in enumerate(constraints)]
