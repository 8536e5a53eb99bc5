"""The caller's system of equations, as a real function of a vector."""
import math
from typing import Any, Optional

import numpy as np
from scipy import sparse

from . import _minpack
from ._arrays import Array, real_array
from ._functions import Differentiable, Domain, bind
from ._limits import Limits
from ._options import Options


def _as_pairs(values: Any) -> Array:
    return np.array(values, np.complex128, order="C").reshape(-1).view(np.float64)


def _as_blocks(jacobian: Any) -> Any:
    """Of a function that is differentiable in the complex sense."""
    product = sparse.kron if sparse.issparse(jacobian) else np.kron
    matrix = jacobian if sparse.issparse(jacobian) else np.atleast_2d(jacobian)
    return product(matrix.real, np.eye(2)) + product(matrix.imag, np.array([[0, -1], [1, 0]]))


class Equations:
    """The caller's functions see x in the shape of the start. A complex number counts as two real ones."""

    def __init__(self, fun: Any, args: Any, jac: Any, x0: Any, is_flat: bool, given: Options) -> None:
        self._fun, self._returns_pair = bind("fun", fun, args), not callable(jac) and jac in (True,)
        self._by_columns = given.take("col_deriv")
        self._jac = bind("jac", jac, args) if callable(jac) else None
        self._is_complex = np.iscomplexobj(x0)
        start = _as_pairs(x0) if self._is_complex else real_array("x0", x0).ravel()
        self._shape = (np.size(x0),) if is_flat or np.ndim(x0) == 0 else np.shape(x0)
        domain = Domain.of(start, Limits.from_pairs, None)
        self._first: Optional[list[Any]] = [self._fun(self.shaped(start.copy()))]
        if not self._is_complex and not is_flat and np.iscomplexobj(self._values_of(self._first[0])):
            self._is_complex, domain = True, Domain.of(_as_pairs(start), Limits.from_pairs, None)
        band = _minpack.band_pattern(given.take("band"), domain.n)
        self._settings = {"relative_step": _minpack.relative_step(given.take("eps")),
                          "sparsity": given.take("jac_sparsity", band)}
        derivative = jac if self._jac is None else self._jacobian
        self.function = Differentiable(self._evaluate, derivative, domain, **self._settings)

    def shaped(self, values: Array) -> Any:
        """x, or the values of as many equations."""
        entries = self.unpaired(values)
        return entries.reshape(self._shape) if entries.size == math.prod(self._shape) else entries

    def without_jacobian(self) -> Differentiable:
        def values(x: Array) -> Any:
            return self._values_of(self._evaluate(x))

        return Differentiable(values, None, self.function.domain, **self._settings)

    def unpaired(self, values: Array) -> Any:
        return values.view(np.complex128) if self._is_complex else values

    def apply(self, operator: Any, v: Array) -> Any:
        product = operator.dot(self.unpaired(v))
        return _as_pairs(product) if self._is_complex else product

    def _values_of(self, answer: Any) -> Any:
        return answer[0] if self._returns_pair and isinstance(answer, (tuple, list)) and answer else answer

    def _real_jacobian(self, matrix: Any) -> Any:
        matrix = np.transpose(matrix) if self._by_columns else matrix
        return _as_blocks(matrix) if self._is_complex else matrix

    def _jacobian(self, x: Array) -> Any:
        assert self._jac is not None
        return self._real_jacobian(self._jac(self.shaped(x)))

    def _evaluate(self, x: Array) -> Any:
        first, self._first = self._first, None
        answer = first[0] if first else self._fun(self.shaped(x))
        values = _as_pairs(self._values_of(answer)) if self._is_complex else self._values_of(answer)
        if not self._returns_pair or not isinstance(answer, (tuple, list)) or len(answer) != 2:
            return values
        return values, self._real_jacobian(answer[1])
