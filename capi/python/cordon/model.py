"""Large models, from vectorized formulas that each apply to many small blocks of variables."""
import math
import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from . import abi
from ._arrays import Array, Indices, copied, index_array, pointer, real_array, require_finite, vector, view
from ._calls import call, text
from ._findings import Findings
from ._handles import Handle
from ._limits import Limits
from ._solver_calls import Reader, SolverCalls, shared_parameters

Formula = Callable[..., Any]

_MANIFOLDS = {"sphere": abi.SPHERE, "quaternion": abi.QUATERNION, "stiefel": abi.STIEFEL,
              "grassmann": abi.GRASSMANN}


def _store(what: str, value: Any, shape: tuple[int, ...], out: Any) -> None:
    """Axes of length 1 may be left out."""
    array = real_array(what, value)
    if [size for size in array.shape if size != 1] != [size for size in shape if size != 1]:
        raise ValueError(f"{what} has the shape {array.shape}, but must have {shape}")
    view(out, math.prod(shape))[:] = array.reshape(-1)


class _Group:
    """Formulas with their table of variables, and the arrays that have a row for each block."""

    def __init__(self, name: str, variables: ArrayLike, fun: Formula, jac: Optional[Formula],
                 hess: Optional[Formula], data: Sequence[ArrayLike]) -> None:
        self.variables = index_array("variables", variables)
        if self.variables.ndim == 1:
            self.variables = self.variables[:, np.newaxis]
        if self.variables.ndim != 2 or self.variables.shape[1] == 0:
            raise ValueError(f"variables needs a row for each block; its shape is {self.variables.shape}")
        if hess is not None and jac is None:
            raise ValueError("hess needs jac")
        self.blocks, self.inputs = self.variables.shape
        self.order = (jac is not None) + (hess is not None)
        self._name, self._fun, self._jac, self._hess = f"the group {name!r}", fun, jac, hess
        self._data = [np.asarray(array) for array in data]
        for k, array in enumerate(self._data):
            if array.shape[:1] != (self.blocks,):
                raise ValueError(f"data[{k}] has the shape {array.shape}, but there are {self.blocks} blocks")

    def count_outputs(self, x: Array) -> int:
        """From the first block. The library names any index that is out of range."""
        if self.blocks == 0:
            return 1
        first = x[self.variables[:1].clip(0, x.size - 1)]
        with np.errstate(all="ignore"):
            return real_array(f"the value of {self._name}", self._fun(first, *self._slices(0, 1))).size

    def evaluate(self, first: int, count: int, inputs: int, x: Any, outputs: int, values: Any, jacobians: Any,
                 weights: Any, hessians: Any) -> None:
        """The library reads only the highest derivative that it asks for."""
        given, data = copied(x, count * inputs).reshape(count, inputs), self._slices(first, count)
        if hessians and self._hess is not None:
            factors = copied(weights, count * outputs).reshape(count, outputs)
            _store(f"the Hessian of {self._name}", self._hess(given, factors, *data), (count, inputs, inputs),
                   hessians)
        elif jacobians and self._jac is not None:
            _store(f"the Jacobian of {self._name}", self._jac(given, *data), (count, outputs, inputs),
                   jacobians)
        else:
            _store(f"the value of {self._name}", self._fun(given, *data), (count, outputs), values)

    def _slices(self, first: int, count: int) -> list[Any]:
        return [array[first:first + count] for array in self._data]


class Model(SolverCalls):
    """A problem made of groups, with the calls of a `Solver`. `options` are Cordon's.

    A group's `variables` has a row of indices for each block. `fun(x, *data)` gets the values of some blocks'
    variables in the rows of `x`, with the same rows of each array in `data`, and gives a row of outputs for
    each. `jac(x, *data)` gives blocks by outputs by inputs, and `hess(x, weights, *data)` the weighted sum of
    the outputs' Hessians, as blocks by inputs by inputs. Local differences stand in for either.
    """

    def __init__(self, x0: ArrayLike, *, bounds: Any = None, parameters: Optional[Array] = None,
                 options: Optional[Mapping[str, Any]] = None) -> None:
        start = require_finite("x0", vector("x0", x0))
        super().__init__(Handle.create("problem", start.size), start, 0, options or {},
                         shared_parameters(parameters))
        self._findings: Optional[Findings] = None
        self.set_bounds(bounds)

    def set_bounds(self, bounds: Any) -> None:
        super().set_bounds(bounds)
        self._inside = Limits.from_pairs(bounds, self._x.size).clip(self._start)

    def add_objective(self, name: str, variables: ArrayLike, fun: Formula, jac: Optional[Formula] = None,
                      hess: Optional[Formula] = None, *, data: Sequence[ArrayLike] = ()) -> None:
        """All outputs are added to the cost."""
        group = _Group(name, variables, fun, jac, hess, data)
        self._add(name, abi.OBJECTIVE, group, group.count_outputs(self._inside))

    def add_residuals(self, name: str, variables: ArrayLike, fun: Formula, jac: Optional[Formula] = None,
                      hess: Optional[Formula] = None, *, data: Sequence[ArrayLike] = (), loss: str = "linear",
                      f_scale: float = 1.0) -> None:
        """A robust `loss` acts on the norm of each block's outputs."""
        group = _Group(name, variables, fun, jac, hess, data)
        outputs, robust = group.count_outputs(self._inside), _checked_loss(loss, f_scale)
        self._add(name, abi.RESIDUALS, group, outputs)
        self._m += group.blocks * outputs
        self._observations += group.blocks * outputs
        self._problem.call("set_group_loss", name.encode(), *robust)
        self._update()

    def add_constraints(self, name: str, variables: ArrayLike, fun: Formula, jac: Optional[Formula] = None,
                        hess: Optional[Formula] = None, *, data: Sequence[ArrayLike] = (), lower: Any = 0.0,
                        upper: Any = 0.0, rows: Optional[ArrayLike] = None) -> None:
        """With `rows`, a table like `variables`, the outputs are added to those earlier constraints."""
        group = _Group(name, variables, fun, jac, hess, data)
        outputs = group.count_outputs(self._inside)
        if rows is None:
            limits = Limits.between(f"the group {name!r}", lower, upper, group.blocks * outputs)
            self._add(name, abi.CONSTRAINTS, group, outputs)
            self._problem.call("set_group_limits", name.encode(), *limits.arguments())
            self._update()
            return
        targets = index_array("rows", rows)
        if targets.size != group.blocks * outputs or np.any(lower != 0) or np.any(upper != 0):
            raise ValueError(f"rows must have {group.blocks * outputs} entries, and takes no limits")
        self._add(name, abi.CONSTRAINTS, group, outputs, targets)

    def add_manifold(self, kind: Union[str, tuple[Formula, Formula]], variables: ArrayLike) -> None:
        """`variables` has a vector of indices for each set, or for "stiefel" and "grassmann" a matrix.

        `kind` may also be "sphere", "quaternion", or a pair of functions: `retraction(x)`, which takes a
        point near the manifold onto it, and `projection(x, v)`, on the tangent space at x.
        """
        code = _MANIFOLDS.get(kind.strip().lower()) if isinstance(kind, str) else abi.CUSTOM_MANIFOLD
        if code is None:
            raise ValueError(f"unknown manifold {kind!r}; there are {', '.join(_MANIFOLDS)}")
        table = index_array("variables", variables)
        if code not in (abi.STIEFEL, abi.GRASSMANN):
            table = table[..., np.newaxis]
        if table.ndim not in (2, 3):
            raise ValueError(f"variables must be one set or several, but its shape is {np.shape(variables)}")
        rows, cols = table.shape[-2:]
        callbacks = (abi.array_fn(0), abi.product_fn(0)) if isinstance(kind, str) else _relays(*kind)
        self._problem.add("add_manifold", code, math.prod(table.shape[:-2]), rows, cols,
                          pointer(np.ascontiguousarray(table.swapaxes(-1, -2))), *callbacks)
        self._update()

    def fit_covariance(self, variables: Sequence[int], *, estimate_variance: bool = False) -> Array:
        """That of these variables in the last fit, from its Jacobian, within the tangent spaces."""
        if self._findings is None:
            raise ValueError("there is no fit yet; call solve first")
        chosen = np.array([operator.index(j) for j in variables], np.int64)
        matrix = np.empty((chosen.size, chosen.size))
        call("cordon_result_get_covariance", self._findings.result, int(estimate_variance), chosen.size,
             pointer(chosen), pointer(matrix))
        return matrix

    def _add(self, name: str, kind: int, group: _Group, outputs: int, rows: Optional[Indices] = None) -> None:
        self._problem.add("add_group", text("name", name), kind, group.blocks, group.inputs,
                          pointer(group.variables), outputs, pointer(rows), group.order, group.evaluate)
        self._update()

    def _run(self, name: str, arguments: list[Any], read: Reader) -> OptimizeResult:
        if name != "solve":
            return read(self._call(name, *arguments)[1])
        self._findings = None  # A solve that fails leaves no result.
        self._findings = self._call(name, *arguments)[1]
        return OptimizeResult(read(self._findings), constraints=self._findings.array("constraints"))


def _checked_loss(loss: str, scale: float) -> tuple[bytes, float]:
    """Tries it on an empty group, so that a refusal leaves the model as it was."""
    arguments = text("loss", "squares" if loss == "linear" else loss), float(scale)
    trial = Handle.create("problem", 1)
    trial.add("add_group", b"", abi.RESIDUALS, 0, 1, None, 1, None, 0, lambda *given: None)
    trial.call("set_group_loss", b"", *arguments)
    return arguments


def _relays(retraction: Formula, projection: Formula) -> tuple[Formula, Formula]:
    def retract(n: int, x: Any, count: int, out: Any) -> None:
        _store("the retraction", retraction(copied(x, n)), (n,), out)

    def project(n: int, x: Any, v: Any, out: Any) -> None:
        _store("the projection", projection(copied(x, n), copied(v, n)), (n,), out)

    return retract, project
