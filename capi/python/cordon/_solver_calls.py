"""The calls of a solver handle, and their results, whether callbacks or requests serve them."""
import ctypes
import functools
import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike
from scipy import special
from scipy.optimize import OptimizeResult

from . import abi
from ._arrays import Array, Indices, copied, index_array, pointer, require_finite, spread, vector, view
from ._calls import status_name, text
from ._complaints import warn
from ._findings import Findings
from ._handles import Handle
from ._limits import Limits
from ._matrices import as_matrix, constant
from ._problem import make_options

Reader = Callable[[Findings], OptimizeResult]

ONE_SIGMA = float(special.erf(0.5**0.5))
_MULTIPLIERS = ("bound_multipliers", "constraint_multipliers", "linear_multipliers")
_INPUTS = ("bounds", "constraint_limits", "linear_limits", "gradient", "parameters")
_ACTIVITIES = ("bound_activity", "constraint_activity", "linear_activity")


def _fields(findings: Findings, arrays: Sequence[str]) -> OptimizeResult:
    status = findings.integer("status")
    return OptimizeResult({name: findings.array(name) for name in arrays}, outcome=status_name(status),
                          success=status == abi.CONVERGED, message=findings.text("reason"))


def _linearization(arrays: Sequence[str], findings: Findings) -> OptimizeResult:
    result = _fields(findings, [*arrays, *_ACTIVITIES])
    if not result.success:
        warn(result.message)
    return result


def _change(findings: Findings) -> OptimizeResult:
    return OptimizeResult(_linearization(["x", *_MULTIPLIERS], findings), fun=findings.real("objective"))


def _covariance(factor: float, findings: Findings) -> OptimizeResult:
    result = _linearization(["covariance", "standard_errors"], findings)
    result.standard_errors *= factor**0.5
    result.covariance = factor * result.covariance.reshape(result.standard_errors.size, -1)
    return result


def _interval(findings: Findings) -> OptimizeResult:
    return OptimizeResult(_fields(findings, ["lower_x", "upper_x"]),
                          **{name: findings.real(name) for name in ("lower", "upper")},
                          **{name: findings.text(name) for name in ("lower_end", "upper_end")})


class SolverCalls:
    """`problem` is a described `cordon_problem`, with `m` residuals."""

    def __init__(self, problem: Handle, start: Array, m: int, settings: Mapping[str, Any],
                 parameters: Optional[Array]) -> None:
        self._problem, self._x, self._start = problem, start, start
        self._m = self._observations = m
        self._cost = np.nan
        self._parameters = parameters
        if parameters is not None:
            problem.call("set_parameters", parameters.size, pointer(parameters))
        self._options = make_options(settings)
        self._is_warm: Optional[bool] = None
        self._solver = Handle.create("solver", problem.pointer, self._options.pointer)

    def set_bounds(self, bounds: Any) -> None:
        """As for `minimize`."""
        self._problem.call("set_bounds", *Limits.from_pairs(bounds, self._x.size).arguments())
        self._update()

    def set_weights(self, weights: ArrayLike) -> None:
        """Factors of the residuals: one over their standard deviations."""
        factors = spread("weights", weights, self._m)
        self._problem.call("set_residual_weights", pointer(factors))
        self._observations = int(np.count_nonzero(factors))
        self._update()

    def set_regularizer(self, weights: ArrayLike, sets: Optional[ArrayLike] = None) -> None:
        """Adds the sum of weights * |x|. Variables with the same label in `sets` share a Euclidean norm."""
        factors = spread("weights", weights, self._x.size)
        self._problem.call("set_regularizer", pointer(factors),
                           None if sets is None else pointer(self._one_for_each("sets", sets)))
        self._update()

    def set_proximal_term(self, value: Callable[..., Any], prox: Callable[..., Any]) -> None:
        """Adds a convex value(x). prox(x, step) is the z of least step * value(z) + |z - x|^2 / 2."""
        def evaluate(n: int, x: Any, out: Any) -> None:
            out[0] = vector("the proximal term", value(copied(x, n)), 1)[0]

        def apply(n: int, x: Any, step: float, out: Any) -> None:
            view(out, n)[:] = vector("the proximal map", prox(copied(x, n), step), n)

        self._problem.connect("set_proximal_term", evaluate, apply)
        self._update()

    def set_coarse(self, coarse: "SolverCalls", prolongation: Any) -> None:
        """The same problem on a coarser mesh, and the matrix that interpolates its variables."""
        matrix = as_matrix("prolongation", prolongation, self._x.size, coarse._x.size)
        self._problem.call("set_coarse", coarse._problem.pointer, *constant(matrix))
        self._problem.share_callbacks("set_coarse", coarse._problem)
        self._update()

    def set_objectives(self, players: Optional[ArrayLike] = None) -> None:
        """Makes each residual a cost: of all variables, or of those whose entry in `players` is its index."""
        if players is None:
            self._problem.call("set_loss", b"pareto", 1.0)
        else:
            self._problem.call("set_players", pointer(self._one_for_each("players", players)))
        self._update()

    def _one_for_each(self, name: str, given: ArrayLike) -> Indices:
        labels = index_array(name, given)
        if labels.shape != self._x.shape:
            raise ValueError(f"{name} has the shape {labels.shape}, but there are {self._x.size} variables")
        return labels

    def solve(self, x0: Optional[ArrayLike] = None, *, warm: bool = False) -> Any:
        """A warm solve goes on with what the last has learnt, and by default starts from its answer."""
        start = vector("x0", (self._x if warm else self._start) if x0 is None else x0, self._x.size)
        if warm != self._is_warm:
            self._options.call("set_integer", b"warm_start", int(warm))
            self._solver.call("update", None, self._options.pointer)
            self._is_warm = warm
        return self._run("solve", [pointer(require_finite("x0", start))], self._solution)

    def forward(self, input: str, direction: ArrayLike) -> Any:
        """The rates of change of `x`, `fun` and the multipliers, as an input moves in a direction.

        The inputs are "parameters", "bounds", "constraint_limits", "linear_limits" and "gradient".
        """
        along = vector("direction", direction)
        return self._run("forward", [text("input", input), along.size, pointer(along)], _change)

    def adjoint(self, output: str, weights: ArrayLike = 1.0) -> Any:
        """The slopes of weights @ output with respect to each input: of "x", "fun" or some multipliers."""
        factors, name = vector("weights", weights), text("output", "objective" if output == "fun" else output)
        return self._run("adjoint", [name, factors.size, pointer(factors)],
                         functools.partial(_linearization, _INPUTS))

    def covariance(self, variables: Sequence[int] = (), *, estimate_variance: bool = False) -> Any:
        """`covariance` and `standard_errors`, from the Hessian of minus a log-likelihood, or of a fit.

        With `estimate_variance`, the scale of a fit's errors comes from its residuals.
        """
        chosen = np.array([operator.index(j) for j in variables], np.int64)
        factor = 2 * self._cost / self._freedom() if estimate_variance else 1.0
        return self._run("covariance", [chosen.size, pointer(chosen)], functools.partial(_covariance, factor))

    def interval(self, variable: int, level: float = ONE_SIGMA, *, estimate_variance: bool = False) -> Any:
        """The profile-likelihood interval from `lower` to `upper`, at this level of confidence.

        `lower_end` and `upper_end` say what ends it. `estimate_variance` takes an F-test for a fit.
        """
        if not 0 < level < 1:
            raise ValueError(f"level must lie between 0 and 1, but it is {level}")
        rise = (self._cost * special.fdtri(1, self._freedom(), level) / self._freedom() if estimate_variance
                else special.chdtri(1, 1 - level) / 2)
        return self._run("profile", [operator.index(variable), rise], _interval)

    def _run(self, name: str, arguments: list[Any], read: Reader) -> Any:
        raise NotImplementedError

    def _call(self, name: str, *arguments: Any) -> tuple[int, Findings]:
        lent = ctypes.c_void_p()
        return self._solver.call(name, *arguments, ctypes.byref(lent)), Findings(lent)

    def _update(self) -> None:
        self._solver.call("update", self._problem.pointer, None)

    def _freedom(self) -> int:
        if np.isnan(self._cost) or self._observations <= self._x.size:
            raise ValueError("estimate_variance needs a solved fit, with more residuals than variables")
        return self._observations - self._x.size

    def _solution(self, findings: Findings) -> OptimizeResult:
        result = _fields(findings, ["x", "residuals", *_MULTIPLIERS])
        result.update(fun=findings.real("objective"), nit=findings.integer("iterations"),
                      nfev=findings.integer("evaluations"), method=findings.text("method"),
                      optimality=findings.real("stationarity"), maxcv=findings.real("violation"))
        self._x, self._cost = result.x.copy(), result.fun
        return result


def shared_parameters(parameters: Any) -> Optional[Array]:
    """The caller's own array, which sensitivities must be able to move."""
    is_usable = (isinstance(parameters, np.ndarray) and parameters.dtype == np.float64
                 and parameters.flags.c_contiguous and parameters.flags.writeable)
    if parameters is not None and not is_usable:
        raise ValueError("parameters must be the very array that the functions read: contiguous, of float64")
    return parameters if is_usable else None
