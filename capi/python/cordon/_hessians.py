"""Second derivatives in SciPy's forms, joined into the Hessian of the Lagrangian that the library takes."""
from collections.abc import Callable
from typing import Any, Optional

import numpy as np
from scipy import sparse
from scipy.optimize import BFGS, SR1, HessianUpdateStrategy
from scipy.sparse.linalg import LinearOperator

from ._arrays import Array, copied, split, vector, view
from ._complaints import pass_over
from ._constraints import NonlinearRows
from ._functions import SCHEMES, Differences, Differentiable, Remembered
from ._matrices import Matrix, as_matrix, is_operator, summed
from ._problem import Problem

_UPDATE_SETTINGS = ("exception_strategy", "min_curvature", "min_denominator", "init_scale")
_NESTED_STEP = 1e-4  # relative to max(1, |x|), for differences of differences


def _update_name(name: str, strategy: Any) -> str:
    kind = type(strategy)
    if kind not in (BFGS, SR1) or not all(np.array_equal(getattr(strategy, key, 0), getattr(kind(), key, 0))
                                          for key in _UPDATE_SETTINGS):
        pass_over([f"the settings of the {kind.__name__} in {name}"])
    return "sr1" if isinstance(strategy, SR1) else "bfgs"


class _Term:
    """The Hessian of a weighted sum of one function's rows. It is differenced unless it is given."""

    def __init__(self, name: str, function: Differentiable, hess: Any) -> None:
        self.function = function
        self.update = _update_name(name, hess) if isinstance(hess, HessianUpdateStrategy) else None
        self.scheme = hess if isinstance(hess, str) else None
        self.is_given = callable(hess) and self.update is None
        if not (self.is_given or self.update or hess is None or self.scheme in SCHEMES):
            raise ValueError(f"{name} must be callable, BFGS(), SR1(), None or one of {SCHEMES}, "
                             f"but it is {hess!r}")
        if self.scheme == "cs" and not function.has_jacobian:
            raise ValueError(f"{name} is 'cs', which needs a jac that takes complex numbers")
        self._name, self._hess = name, hess
        self.matrix = Remembered(self._find_matrix, function.domain.data)

    def _find_matrix(self, x: Array, weights: Array) -> Matrix:
        if self.is_given:
            return as_matrix(f"the result of {self._name}", self._hess(x, weights), x.size, x.size)

        def gradient(z: Any) -> Any:
            if np.iscomplexobj(z):
                jacobian = self.function.call_jac(z)
                jacobian = jacobian if sparse.issparse(jacobian) else np.reshape(jacobian, (-1, z.size))
            else:
                jacobian = self.function.jacobian(z)
            return jacobian.T @ weights

        # Two variables can only be coupled by a row that depends on both.
        rows, pattern = self.function.jacobian(x), None
        if sparse.issparse(rows):
            pattern = sparse.csr_matrix(abs(rows).T @ abs(rows) + sparse.eye(x.size))
        step = None if self.function.has_jacobian else _NESTED_STEP * np.maximum(1.0, abs(x))
        differences = Differences(self.scheme or "3-point", absolute_step=step, sparsity=pattern)
        return differences.estimate(gradient, x, gradient(x), self.function.domain.bounds)


class Hessians:
    """`hess` is a function of x or any other form that SciPy takes, and `hessp` a function of x and p."""

    def __init__(self, objective: Differentiable, hess: Any, hessp: Optional[Callable[..., Any]],
                 constraints: list[NonlinearRows]) -> None:
        self._products = 0
        self._hessp = hessp if hess is None or isinstance(hess, (str, HessianUpdateStrategy)) else None
        if self._hessp is not None and hess is not None:
            raise ValueError("hessp is exact, and hess asks for an estimate; give one of them")
        source = self._operator if self._hessp is not None else hess
        is_function = callable(source) and not isinstance(source, HessianUpdateStrategy)
        self._objective = _Term("hess", objective, (lambda x, _: source(x)) if is_function else source)
        self._constraints = [_Term(f"hess of {rows.name}", rows.function, rows.hess) for rows in constraints]
        self._terms = [self._objective, *self._constraints]
        self._lagrangian = Remembered(self._find_lagrangian, objective.domain.data)
        self.is_computed = any(term.is_given or term.scheme in ("3-point", "cs") for term in self._terms)

    @property
    def is_matrix(self) -> bool:
        return self._objective.is_given and self._hessp is None

    @property
    def differences_objective(self) -> bool:
        return self.is_computed and not self._objective.is_given

    @property
    def calls(self) -> int:
        return self._products if self._hessp else self._objective.matrix.calls

    @property
    def constraint_calls(self) -> list[int]:
        return [term.matrix.calls for term in self._constraints]

    def settings(self) -> dict[str, Any]:
        """The curvature that the caller asks of the library. BFGS() is only a constraint's default."""
        if self.is_computed:
            return {}
        if any(term.scheme for term in self._terms):
            return {"curvature": "exact"}
        asks_sr1 = any(term.update == "sr1" for term in self._constraints)
        update = self._objective.update or ("sr1" if asks_sr1 else None)
        return {"curvature": update} if update else {}

    def of_objective(self, x: Array) -> Matrix:
        return self._objective.matrix(x, np.ones(1))

    def attach(self, problem: Problem) -> None:
        if not self.is_computed:
            return
        rows = sum(term.function.size for term in self._constraints)
        # Weights that differ, so that no entry of the pattern cancels.
        example = self._lagrangian(problem.domain.start, np.sqrt(np.arange(1.0, rows + 2)))

        def matrix(n: int, x: Any, weight: float = 1.0, m: int = 0, multipliers: Any = None) -> Matrix:
            return self._lagrangian(view(x, n), np.append(weight, view(multipliers, m)))

        def multiply(n: int, *arguments: Any) -> None:
            *point, v, out = arguments
            view(out, n)[:] = vector("the product with the Hessian", matrix(n, *point) @ copied(v, n), n)

        setter = "set_lagrangian_hessian" if rows > 0 else "set_hessian"
        if is_operator(example):
            problem.handle.connect(setter + "_product", multiply)
        else:
            problem.set_matrix(setter, example, matrix, is_symmetric=True)

    def _find_lagrangian(self, x: Array, weights: Array) -> Matrix:
        multipliers = split(weights[1:], [term.function.size for term in self._constraints])
        terms = [term.matrix(x, v) for term, v in zip(self._constraints, multipliers) if v.size > 0]
        return summed([self.of_objective(x) * float(weights[0]), *terms])

    def _operator(self, x: Array) -> Matrix:
        def multiply(p: Array) -> Array:
            assert self._hessp is not None
            self._products += 1
            return vector("the result of hessp", self._hessp(x.copy(), p.ravel()), x.size)

        return LinearOperator((x.size, x.size), multiply, dtype=np.float64)
