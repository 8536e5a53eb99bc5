"""scipy.optimize.root and fsolve."""
import warnings
from collections.abc import Callable, Mapping
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from . import _minpack, abi
from ._arrays import Array, real_array
from ._callbacks import watch
from ._covariance import inverse_gram
from ._findings import Ending, Findings, unstarted
from ._functions import Differentiable, Domain, bind
from ._limits import Limits
from ._options import DEFAULT_TOLERANCE, Options, nonnegative, scipy_choice
from ._problem import Problem
from ._residuals import Budget, Residuals

_METHODS = {"hybr": "auto", "lm": "levenberg_marquardt", "broyden1": "broyden", "broyden2": "broyden",
            "anderson": "auto", "linearmixing": "auto", "diagbroyden": "auto", "excitingmixing": "auto",
            "krylov": "auto", "df-sane": "auto"}
_UNTUNABLE: dict[str, Any] = {"tol_norm": None, "jac_options": {}, "nit": None, "fnorm": None, "m": 10,
                              "eta_strategy": None, "sigma_eps": 1e-10, "sigma_0": 1.0}
_FOUND, _OUT_OF_BUDGET, _NO_PROGRESS = 1, 2, 5
_CONVERGED = "The solution converged."
_SINGLE_PRECISION_ULPS = 100
_LM_CODES = {_OUT_OF_BUDGET: 5, _NO_PROGRESS: 7}


def root(fun: Callable[..., Any], x0: ArrayLike, args: Any = (), method: str = "hybr", jac: Any = None,
         tol: Optional[float] = None, callback: Optional[Callable[..., Any]] = None,
         options: Optional[Mapping[str, Any]] = None) -> OptimizeResult:
    """Solves fun(x, *args) = 0, with the arguments and the result of scipy.optimize.root.

    `method` and `options` also take Cordon's names. The Jacobian may be sparse or a LinearOperator, the
    option "jac_sparsity" gives its pattern for differences, and `callback(x, f)` works with every method.
    """
    settings: dict[str, Any] = {"method": scipy_choice(method, _METHODS) or method}
    family, given, start = method.strip().lower(), Options(options), real_array("x0", x0)
    shape = (start.size,) if family in ("hybr", "lm") or start.ndim == 0 else start.shape
    function = _equations(fun, args, jac, start.reshape(shape), given)
    if family == "hybr" and function.size != start.size:
        raise TypeError(f"fun returns {function.size} values for {start.size} unknowns, but hybr needs as "
                        "many; method='lm' or 'auto' takes any number")
    limits = ("maxfev", "maxiter") if family == "lm" else ("maxfev",)
    residuals = Residuals(function, Budget(calls=given.take_least(*limits) or None))
    settings |= {"root": True, "feasibility_tolerance": _tolerance(given, tol, function, family)}

    problem = Problem(function.domain)
    problem.prints_log = bool(given.take("disp"))
    residuals.attach(problem)
    if callback is not None:
        _attach_callback(problem, bind("callback", callback))
    settings |= residuals.settings() | _shape_region(problem, given)
    settings |= given.take_renamed({"maxiter": "max_iterations"}) | given.take_rest(_UNTUNABLE)
    ending = problem.solve(settings)
    result = _unstarted(function) if ending is None else _result(ending, residuals, family)
    if family == "lm":
        result.status = _LM_CODES.get(result.status, result.status)
    result.update(nfev=function.calls, njev=function.jacobian_calls)
    result.x = result.x.reshape(shape)
    if function.size == start.size:
        result.fun = result.fun.reshape(shape)
    return result


def fsolve(func: Callable[..., Any], x0: ArrayLike, args: Any = (),
           fprime: Optional[Callable[..., Any]] = None, full_output: Any = False, col_deriv: Any = False,
           xtol: float = _minpack.DEFAULT_XTOL, maxfev: int = 0, band: Any = None,
           epsfcn: Optional[float] = None, factor: float = _minpack.DEFAULT_FACTOR,
           diag: Optional[ArrayLike] = None) -> Any:
    """Solves func(x, *args) = 0, with the arguments and the results of scipy.optimize.fsolve."""
    options = {"col_deriv": col_deriv, "xtol": xtol, "maxfev": maxfev, "band": band, "eps": epsfcn,
               "factor": factor, "diag": diag}
    result = root(func, x0, args, jac=fprime, options=options)
    if full_output:
        report = {name: result[name] for name in ("nfev", "njev", "fjac", "r", "qtf") if name in result}
        return result.x, {**report, "fvec": result.fun}, result.status, result.message
    if not result.success:
        warnings.warn(result.message, RuntimeWarning, stacklevel=2)
    return result.x


def _equations(fun: Any, args: Any, jac: Any, start: Array, given: Options) -> Differentiable:
    """The caller's functions see x in the shape of the start."""
    values, col_deriv = bind("fun", fun, args), given.take("col_deriv")
    jacobian = _minpack.by_rows(bind("jac", jac, args), col_deriv) if callable(jac) else None

    def evaluate(x: Array) -> Any:
        answer = values(x.reshape(start.shape))
        return (answer[0], np.transpose(answer[1])) if jac is True and col_deriv else answer

    band = _minpack.band_pattern(given.take("band"), start.size)
    return Differentiable(evaluate, jac if jacobian is None else lambda x: jacobian(x.reshape(start.shape)),
                          Domain.of(start.ravel(), Limits.from_pairs, None),
                          relative_step=_minpack.relative_step(given.take("eps")),
                          sparsity=given.take("jac_sparsity", band))


def _tolerance(given: Options, tol: Optional[float], function: Differentiable, family: str) -> float:
    """A limit on the residuals is the library's tolerance. One on changes, as in MINPACK, may tighten it."""
    changes = {name: given.take_least(name) for name in ("xtol", "ftol", "gtol", "xatol")}
    meant = "ftol" if family == "df-sane" else "xtol"
    if tol is not None and changes[meant] is None:
        changes[meant] = nonnegative("tol", tol)
    limits = [given.take_least("fatol", "feasibility_tolerance")]
    if family not in ("hybr", "lm"):
        size = float(abs(function.values(function.domain.start)).max())
        limits.append((changes.pop("ftol") or 0.0) * size if np.isfinite(size) else None)
    usual = max(DEFAULT_TOLERANCE, _SINGLE_PRECISION_ULPS * function.rounding)
    tightened = (value for value in changes.values() if value and value < DEFAULT_TOLERANCE)
    return min([min(filter(None, limits), default=usual), *tightened])


def _attach_callback(problem: Problem, callback: Callable[..., Any]) -> None:
    def notify(findings: Findings, iteration: int) -> None:
        callback(findings.array("x"), findings.array("residuals"))

    watch(problem, notify)


def _shape_region(problem: Problem, given: Options) -> dict[str, Any]:
    factor = given.take("factor", _minpack.DEFAULT_FACTOR)
    scales, settings = _minpack.region(problem.domain.start, factor, given.take("diag"))
    if scales is not None:
        problem.set_scales("diag", scales)
    return settings


def _unstarted(function: Differentiable) -> OptimizeResult:
    start = function.domain.start
    return OptimizeResult(unstarted(start), fun=function.values(start), status=_NO_PROGRESS)


def _result(ending: Ending, residuals: Residuals, family: str) -> OptimizeResult:
    function = residuals.function
    result = OptimizeResult(ending.fields(), fun=residuals.at(ending.findings))
    has_stalled = ending.status in (abi.STALLED, abi.ROOTLESS)
    is_fit = family == "lm" and function.size > function.domain.n  # in SciPy too
    result.success = ending.status == abi.CONVERGED or (is_fit and ending.status == abi.ROOTLESS)
    if ending.status == abi.CONVERGED:
        result.message = _CONVERGED
    jacobian = residuals.jacobian_at(ending.findings) if family in ("hybr", "lm") else None
    result.status = _FOUND if result.success else _NO_PROGRESS if has_stalled else _OUT_OF_BUDGET
    if family == "lm" and isinstance(jacobian, np.ndarray):
        result.update(_minpack.pivoted_factors(jacobian, result.fun),
                      cov_x=inverse_gram(jacobian) if result.success else None)
    if family == "hybr" and isinstance(jacobian, np.ndarray):
        result.update(_minpack.hybrid_factors(jacobian, result.fun))
    return result
