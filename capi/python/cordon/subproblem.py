"""The subproblems of trust-region methods: minimize g's + s'Bs / 2 for a step s of limited length."""
import ctypes
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike

from . import abi
from ._arrays import Array, copied, pointer, vector, view
from ._calls import call, text
from ._handles import Handle
from ._matrices import Matrix, as_matrix, constant, dense


@dataclass(frozen=True)
class Step:
    step: Array
    multiplier: float  # of the constraint on the length, or 0 for a kind of step that has none
    value: float  # the model's, at the step


@dataclass(frozen=True)
class TwoBallStep:
    step: Array
    multipliers: Array
    is_global: bool  # whether it is proved a global minimizer
    is_feasible: bool  # if not, the balls do not meet, and the step is that of least |c + A s|


def _product(name: str, operator: Any, size: int) -> Callable[..., None]:
    apply = operator if callable(operator) else as_matrix(name, operator, size, size).dot

    def multiply(n: int, v: Any, product: Any) -> None:
        view(product, n)[:] = vector(f"the product with {name}", apply(copied(v, n)), n)

    return multiply


class Subproblem:
    """A model that keeps its factors, or its Krylov space, from one radius to the next.

    `hessian` is dense, sparse, a LinearOperator or a function of a vector. So is `preconditioner`, which
    applies the inverse of a positive definite M; lengths are then sqrt(s'Ms). cordon.h lists the steps.
    """

    def __init__(self, hessian: Matrix, gradient: ArrayLike, step: str = "auto", *,
                 preconditioner: Optional[Matrix] = None) -> None:
        self._gradient = vector("gradient", gradient)
        self._n = self._gradient.size
        self._handle = Handle.create("subproblem", text("step", step), self._n)
        self.set_hessian(hessian)
        self.set_gradient(gradient)
        if preconditioner is not None:
            self._handle.connect("set_preconditioner", _product("preconditioner", preconditioner, self._n))

    def set_hessian(self, hessian: Matrix) -> None:
        if callable(hessian):
            self._handle.connect("set_hessian_product", _product("hessian", hessian, self._n))
        else:
            matrix = as_matrix("hessian", hessian, self._n, self._n)
            self._handle.call("set_hessian", *constant(matrix, is_symmetric=True))

    def set_gradient(self, gradient: ArrayLike) -> None:
        values = vector("gradient", gradient, self._n)
        self._handle.call("set_gradient", pointer(values))
        self._gradient = values

    def solve(self, radius: float) -> Step:
        """Subject to |s| <= radius."""
        return self._solve("solve", float(radius))

    def solve_regularized(self, weight: float, power: float = 3.0) -> Step:
        """With weight * |s|^power / power added to the model."""
        return self._solve("solve_regularized", float(weight), float(power))

    def _solve(self, name: str, *region: float) -> Step:
        step, multiplier, value = np.zeros(self._n), ctypes.c_double(), ctypes.c_double()
        try:
            self._handle.call(name, *region, pointer(step), ctypes.byref(multiplier), ctypes.byref(value))
        except BaseException:
            self.set_gradient(self._gradient)  # forgets a Krylov space that holds an interrupted product
            raise
        return Step(step, multiplier.value, value.value)


def solve_two_ball(hessian: Matrix, gradient: ArrayLike, a: Matrix, c: ArrayLike, radius: float, limit: float,
                   method: str = "exact") -> TwoBallStep:
    """Subject to |s| <= radius and |c + A s| <= limit (Celis, Dennis and Tapia)."""
    g, offsets = vector("gradient", gradient), vector("c", c)
    n, m = g.size, offsets.size
    b = dense(as_matrix("hessian", hessian, n, n))
    rows = dense(as_matrix("a", a, m, n))
    step, multipliers, is_global = np.zeros(n), np.zeros(2), ctypes.c_int()
    status = call("cordon_solve_two_ball", text("method", method), n, m, abi.DENSE_ROWS,
                  pointer(((b + b.T) / 2).ravel()), pointer(g), pointer(rows.ravel()), pointer(offsets),
                  float(radius), float(limit), pointer(step), pointer(multipliers), ctypes.byref(is_global))
    return TwoBallStep(step, multipliers, bool(is_global.value), status != abi.INFEASIBLE)
