"""The caller's functions and their first derivatives, in every form that SciPy takes."""
import functools
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Generic, Optional, TypeVar

import numpy as np
from scipy import sparse
from scipy.optimize._numdiff import approx_derivative, group_columns

from ._arrays import Array, real_array, require_finite, spread, vector
from ._limits import Limits
from ._matrices import Matrix, as_matrix

SCHEMES = ("2-point", "3-point", "cs")
_EPSILON = float(np.finfo(np.float64).eps)
T = TypeVar("T")


def bind(name: str, function: Any, args: Any = (), kwargs: Any = None) -> Callable[..., Any]:
    """The function with its extra arguments. Anything but a tuple is one argument."""
    if not callable(function):
        raise TypeError(f"{name} must be callable, but it is {type(function).__name__}")
    extra = args if isinstance(args, tuple) else (args,)
    return functools.partial(_apply, function, extra, dict(kwargs or {}))  # which can be pickled, for workers


def _apply(function: Callable[..., Any], args: tuple[Any, ...], kwargs: dict[str, Any], *leading: Any) -> Any:
    return function(*leading, *args, **kwargs)


class Remembered(Generic[T]):
    """A function of arrays that keeps its last answer, and counts how often it had to compute one.

    The answer may depend on the arrays of `data` too.
    """

    def __init__(self, compute: Callable[..., T], data: tuple[Array, ...] = ()) -> None:
        self.calls = 0
        self._compute, self._data = compute, data
        self._key: Optional[list[bytes]] = None
        self._answer: T

    def knows(self, *arrays: Array) -> bool:
        return self._key == [array.tobytes() for array in arrays + self._data]

    def __call__(self, *arrays: Array) -> T:
        key = [array.tobytes() for array in arrays + self._data]
        if key != self._key:
            self.calls += 1
            self._answer = self._compute(*[array.copy() for array in arrays])
            self._key = key
        return self._answer


@dataclass(frozen=True)
class Domain:
    """The bounds, and the start inside them."""

    bounds: Limits
    start: Array
    data: tuple[Array, ...] = ()  # whatever else the functions depend on

    @classmethod
    def of(cls, x0: Any, read_bounds: Callable[[Any, int], Limits], bounds: Any) -> "Domain":
        start = require_finite("x0", real_array("x0", x0))
        if start.size == 0 or start.size != max(start.shape, default=1):
            raise ValueError(f"x0 must be a vector of at least one entry, but it has the shape {start.shape}")
        limits = read_bounds(bounds, start.size)
        return cls(limits, limits.clip(start.ravel()))

    @property
    def n(self) -> int:
        return self.start.size


@dataclass(frozen=True)
class Differences:
    """How the caller asks for a derivative to be estimated."""

    scheme: str = "2-point"
    relative_step: Any = None
    absolute_step: Any = None
    sparsity: Optional[Matrix] = None

    @property
    def suits_library(self) -> bool:
        """The library chooses its own steps, and has no complex numbers."""
        return self.scheme != "cs" and self.relative_step is None and self.absolute_step is None

    @functools.cached_property
    def _coloured(self) -> Any:
        return None if self.sparsity is None else (self.sparsity, group_columns(self.sparsity))

    def estimate(self, function: Callable[[Any], Any], x: Array, value: Array, bounds: Limits) -> Matrix:
        """The library takes the result as exact, and the bias of forward differences would stall it."""
        free = bounds.lower < bounds.upper
        matrix = approx_derivative(
            lambda z: function(np.where(free, z, x)), x, "cs" if self.scheme == "cs" else "3-point", f0=value,
            rel_step=_step(self.relative_step, x.size), abs_step=_step(self.absolute_step, x.size),
            bounds=(np.where(free, bounds.lower, -np.inf), np.where(free, bounds.upper, np.inf)),
            sparsity=self._coloured)
        return as_matrix("the differences", matrix, value.size, x.size)


def _step(given: Any, n: int) -> Optional[Array]:
    name = "the step of the differences"
    return None if given is None else require_finite(name, spread(name, given, n))


class Differentiable:
    """A function from x to a vector, with its Jacobian. It is evaluated at the start, to learn its size.

    `jac` is a function of x; True, if `fun` returns a pair; or the name of a scheme, None or False.
    """

    def __init__(self, fun: Callable[..., Any], jac: Any, domain: Domain, *, size: Optional[int] = None,
                 owner: str = "", relative_step: Any = None, absolute_step: Any = None,
                 sparsity: Any = None) -> None:
        self.calls = 0  # those for differences included
        self.rounding = _EPSILON  # of the values, which may come in single precision
        self._stencils = 0
        self.domain = domain
        self._fun, self._jac, self._size, self._owner = fun, jac, size, owner
        self._pair = Remembered(self._call_for_pair, domain.data)
        self._returns_pair = isinstance(jac, (bool, int, np.bool_)) and bool(jac)
        self.has_jacobian = callable(jac) or self._returns_pair
        if not (self.has_jacobian or np.ndim(jac) == 0 and jac in (None, False, *SCHEMES)):
            raise ValueError(f"jac{owner} must be callable, True, None or in {SCHEMES}, but it is {jac!r}")
        self.values = Remembered(self.evaluate, domain.data)
        self.jacobian = Remembered(self._find_jacobian, domain.data)
        self.size = self._size = self.values(domain.start).size
        if sparsity is not None:
            entries = as_matrix(f"the sparsity{owner}", sparsity, self.size, domain.n)
            sparsity = sparse.csr_matrix(entries != 0)
        scheme = jac if isinstance(jac, str) else "2-point"
        self.differences = Differences(scheme, relative_step, absolute_step, sparsity)

    @property
    def is_left_to_library(self) -> bool:
        return not self.has_jacobian and self.differences.suits_library

    @property
    def jacobian_calls(self) -> int:
        """Estimates included."""
        return self.jacobian.calls + self._stencils

    @property
    def is_coarse(self) -> bool:
        return self.rounding > _EPSILON

    def evaluate(self, x: Array) -> Array:
        """Without remembering. The function may keep or change x."""
        return self._pair(x)[0] if self._returns_pair else self._checked(self._call(x))

    def evaluate_all(self, points: list[Array], mapper: Callable[..., Any] = map) -> list[Array]:
        """Through a function like `map`, which may send `fun` to other processes."""
        self._stencils += self.is_left_to_library
        if self._returns_pair:
            return [self.evaluate(x) for x in points]
        self.calls += len(points)
        return [self._checked(values) for values in mapper(self._fun, points)]

    def _checked(self, values: Any) -> Array:
        if self.calls == 1 and str(getattr(values, "dtype", "")) in ("float32", "float16"):
            self.rounding = float(np.finfo(values.dtype).eps)
        return vector(f"the result of fun{self._owner}", values, self._size)

    def _evaluate_complex(self, x: Any) -> Any:
        return np.ravel(self._call(x)) if np.iscomplexobj(x) else self.evaluate(x)

    def call_jac(self, x: Any) -> Any:
        """The caller's derivative as it comes, for x that may be complex."""
        return self._call(x)[1] if self._returns_pair else self._jac(x)

    def _call(self, x: Any) -> Any:
        self.calls += 1
        return self._fun(x)

    def _call_for_pair(self, x: Array) -> tuple[Array, Matrix]:
        pair = self._call(x)
        if not isinstance(pair, (tuple, list)) or len(pair) != 2:
            raise ValueError(f"with jac=True, fun{self._owner} must return a pair (value, derivative)")
        values = self._checked(pair[0])
        return values, as_matrix(f"the derivative from fun{self._owner}", pair[1], values.size, x.size)

    def _find_jacobian(self, x: Array) -> Matrix:
        if self._returns_pair:
            return self._pair(x)[1]
        if self.has_jacobian:
            return as_matrix(f"the result of jac{self._owner}", self._jac(x), self.size, x.size)
        differences = self.differences
        if self.is_coarse and differences.suits_library:
            differences = replace(differences, absolute_step=self.rounding**(1 / 3) * np.maximum(1, abs(x)))
        return differences.estimate(self._evaluate_complex, x, self.values(x), self.domain.bounds)


def first_scheme(functions: list[Differentiable]) -> dict[str, Any]:
    """The option that asks the library for differences, if any of these functions leaves them to it."""
    left = [function for function in functions if function.is_left_to_library]
    if any(function.is_coarse for function in left):
        return {"differences": "wide"}
    schemes = {function.differences.scheme for function in left}
    return {"differences": "central" if "3-point" in schemes else "forward"} if left else {}
