"""Quadratic programs: minimize g'x + x'Hx / 2 subject to bounds and linear constraints."""
import ctypes
from dataclasses import dataclass
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike

from . import abi
from ._arrays import Array, pointer, spread, vector
from ._calls import status_name, text
from ._handles import Handle
from ._limits import Limits
from ._linear_rows import LinearRows, named_constraints
from ._matrices import Matrix, as_matrix, constant


@dataclass(frozen=True)
class QuadraticSolution:
    """At a minimizer, g + H x + A' multipliers + bound_multipliers = 0."""

    x: Array
    fun: float
    success: bool
    outcome: str  # "converged", "infeasible", "unbounded" or "iterations"
    nit: int
    multipliers: Array
    bound_multipliers: Array


class QuadraticProgram:
    """A program that can be changed and solved again, from its last solution and active set.

    `hessian` is dense or sparse, or None for a linear program. `bounds` and `constraints` are as for
    `minimize`, with LinearConstraint alone. `penalties` is the price of a unit of violation in each row, and
    infinity keeps a row strict. cordon.h lists the methods.
    """

    def __init__(self, hessian: Optional[Matrix], gradient: ArrayLike, bounds: Any = None,
                 constraints: Any = (), *, penalties: Optional[ArrayLike] = None,
                 method: str = "auto") -> None:
        self._n = vector("gradient", gradient).size
        self._m = 0
        self._x = np.zeros(self._n)
        self._handle = Handle.create("qp", text("method", method), self._n)
        if hessian is not None:
            self.set_hessian(hessian)
        self.set_gradient(gradient)
        self.set_bounds(bounds)
        self.set_constraints(constraints)
        self.set_penalties(penalties)

    def set_hessian(self, hessian: Matrix) -> None:
        matrix = as_matrix("hessian", hessian, self._n, self._n)
        self._handle.call("set_hessian", *constant(matrix, is_symmetric=True))

    def set_gradient(self, gradient: ArrayLike) -> None:
        self._handle.call("set_gradient", pointer(vector("gradient", gradient, self._n)))

    def set_bounds(self, bounds: Any) -> None:
        self._handle.call("set_bounds", *Limits.from_pairs(bounds, self._n).arguments())

    def set_constraints(self, constraints: Any) -> None:
        """A change in the number of rows drops the penalties."""
        parts = [LinearRows.of(name, given, self._n) for name, given in named_constraints(constraints)]
        none = LinearRows(np.empty((0, self._n)), Limits(np.empty(0), np.empty(0)))
        rows = LinearRows.joined(parts or [none])
        self._handle.call("set_linear_constraints", *rows.arguments())
        self._m = rows.limits.size

    def set_limits(self, lower: ArrayLike, upper: ArrayLike) -> None:
        """New limits for the same rows."""
        limits = Limits.between("the rows", lower, upper, self._m)
        self._handle.call("set_linear_limits", *limits.arguments())

    def set_penalties(self, penalties: Optional[ArrayLike]) -> None:
        prices = None if penalties is None else spread("penalties", penalties, self._m)
        self._handle.call("set_penalties", pointer(prices))

    def solve(self, x0: Optional[ArrayLike] = None) -> QuadraticSolution:
        x = vector("x0", self._x if x0 is None else x0, self._n)
        value, iterations = ctypes.c_double(), ctypes.c_int64()
        of_bounds, of_rows = np.zeros(self._n), np.zeros(self._m)
        status = self._handle.call("solve", pointer(x), ctypes.byref(value))
        self._handle.call("get_multipliers", pointer(of_bounds), pointer(of_rows))
        self._handle.call("get_iterations", ctypes.byref(iterations))
        if status == abi.CONVERGED:
            self._x = x.copy()
        return QuadraticSolution(x, value.value, status == abi.CONVERGED, status_name(status),
                                 iterations.value, of_rows, of_bounds)


def solve_qp(hessian: Optional[Matrix], gradient: ArrayLike, bounds: Any = None, constraints: Any = (), *,
             penalties: Optional[ArrayLike] = None, method: str = "auto",
             x0: Optional[ArrayLike] = None) -> QuadraticSolution:
    """Solves a `QuadraticProgram` once."""
    program = QuadraticProgram(hessian, gradient, bounds, constraints, penalties=penalties, method=method)
    return program.solve(x0)
