"""scipy.optimize.root and fsolve."""
import functools
from collections.abc import Callable, Mapping
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from . import _minpack, abi
from ._arrays import Array, copied, vector, view
from ._callbacks import watch
from ._complaints import pass_over, warn
from ._covariance import inverse_gram
from ._equations import Equations
from ._findings import Ending, Findings, unstarted
from ._functions import Differentiable, bind
from ._matrices import Matrix, dense
from ._options import DEFAULT_TOLERANCE, Options, nonnegative, reachable_tolerance, scipy_choice
from ._plain_solves import PlainEnding, solve_plainly
from ._problem import Problem
from ._residuals import Budget, Residuals

_MATRIX_FREE = "newton_krylov"
_METHODS = {"hybr": "auto", "lm": "levenberg_marquardt", "broyden1": "broyden", "broyden2": "broyden",
            "krylov": _MATRIX_FREE, "anderson": _MATRIX_FREE, "linearmixing": _MATRIX_FREE,
            "diagbroyden": _MATRIX_FREE, "excitingmixing": _MATRIX_FREE, "df-sane": _MATRIX_FREE}
_UNTUNABLE: dict[str, Any] = {"tol_norm": None, "nit": None, "fnorm": None, "m": 10, "eta_strategy": None,
                              "sigma_eps": 1e-10, "sigma_0": 1.0}
_FOUND, _OUT_OF_BUDGET, _NO_PROGRESS = 1, 2, 5
_CONVERGED = "The solution converged."
_LM_CODES = {_OUT_OF_BUDGET: 5, _NO_PROGRESS: 7}
_WRONG_SHARE = 0.01  # of its largest entry, by which a Jacobian is clearly in error


def root(fun: Callable[..., Any], x0: ArrayLike, args: Any = (), method: str = "hybr", jac: Any = None,
         tol: Optional[float] = None, callback: Optional[Callable[..., Any]] = None,
         options: Optional[Mapping[str, Any]] = None) -> OptimizeResult:
    """Solves fun(x, *args) = 0, with the arguments and the result of scipy.optimize.root.

    `method` and `options` also take Cordon's names. The Jacobian may be sparse or a LinearOperator, the
    option "jac_sparsity" gives its pattern for differences, and `callback(x, f)` works with every method.
    """
    if method == "hybr" and jac is None and tol is None and callback is None and options is None:
        if (plain := _solve_plainly(fun, x0, args)) is not None:
            return _plain_result(plain)
    return _Search(fun, x0, args, method, jac, tol, callback, Options(options)).finish()


def fsolve(func: Callable[..., Any], x0: ArrayLike, args: Any = (),
           fprime: Optional[Callable[..., Any]] = None, full_output: Any = False, col_deriv: Any = False,
           xtol: float = _minpack.DEFAULT_XTOL, maxfev: int = 0, band: Any = None,
           epsfcn: Optional[float] = None, factor: float = _minpack.DEFAULT_FACTOR,
           diag: Optional[ArrayLike] = None) -> Any:
    """Solves func(x, *args) = 0, with the arguments and the results of scipy.optimize.fsolve."""
    is_plain = (fprime is band is epsfcn is diag is None and xtol >= DEFAULT_TOLERANCE and not maxfev
                and factor == _minpack.DEFAULT_FACTOR)
    if is_plain and (plain := _solve_plainly(func, x0, args)) is not None:
        if plain.status == abi.CONVERGED and not full_output:
            return plain.x
        result = _plain_result(plain)
    else:
        result = root(func, x0, args, jac=fprime,
                      options={"col_deriv": col_deriv, "xtol": xtol, "maxfev": maxfev, "band": band,
                               "eps": epsfcn, "factor": factor, "diag": diag})
    if full_output:
        report = {name: result[name] for name in ("nfev", "njev", "fjac", "r", "qtf") if name in result}
        return result.x, {**report, "fvec": result.fun}, result.status, result.message
    if not result.success:
        warn(result.message, RuntimeWarning)
    return result.x


def _solve_plainly(fun: Any, x0: Any, args: Any) -> Optional[PlainEnding]:
    start = np.asarray(x0)
    if start.dtype.kind not in "if" or not callable(fun):
        return None
    has_arguments = not isinstance(args, tuple) or len(args) > 0
    return solve_plainly(bind("fun", fun, args) if has_arguments else fun, start.astype(float).ravel(), True)


def _plain_result(plain: PlainEnding) -> OptimizeResult:
    findings, n = plain.findings, plain.x.size
    reason = _CONVERGED if plain.status == abi.CONVERGED else findings.text("reason")
    try:
        jacobian = findings.array("jacobian", n * n).reshape(n, n)
    except ValueError:  # it has ended where there is none
        jacobian = np.full((n, n), np.nan)
    ending = Ending(findings, plain.status, reason, findings.integer("iterations"), plain.x)
    return _result(ending, findings.array("residuals", n), jacobian, "hybr", nfev=plain.calls,
                   njev=plain.stencils)


def _result(ending: Ending, residuals: Array, jacobian: Matrix, family: str, **counts: int) -> OptimizeResult:
    is_fit = family == "lm" and residuals.size > ending.x.size  # in SciPy too
    success = ending.status == abi.CONVERGED or (is_fit and ending.status == abi.ROOTLESS)
    has_stalled = ending.status in (abi.STALLED, abi.ROOTLESS)
    status = _FOUND if success else _NO_PROGRESS if has_stalled else _OUT_OF_BUDGET
    result = OptimizeResult(ending.fields(), fun=residuals, success=success, status=status, **counts)
    if ending.status == abi.CONVERGED:
        result["message"] = _CONVERGED
    if family == "lm" and isinstance(jacobian, np.ndarray):
        result.update(_minpack.pivoted_factors(jacobian, residuals),
                      cov_x=inverse_gram(jacobian) if success else None)
    if family == "hybr" and isinstance(jacobian, np.ndarray):
        result.update(_minpack.hybrid_factors(jacobian, residuals))
    return result


class _Search:
    def __init__(self, fun: Any, x0: Any, args: Any, method: str, jac: Any, tol: Optional[float],
                 callback: Any, given: Options) -> None:
        counterpart, family = scipy_choice(method, _METHODS), method.strip().lower()
        self._family, self._callback = family, None if callback is None else bind("callback", callback)
        self._equations = Equations(fun, args, jac, x0, family in ("hybr", "lm"), given)
        function = self._equations.function
        if family == "hybr" and function.size != function.domain.n:
            raise TypeError(f"fun returns {function.size} values for {function.domain.n} unknowns, but hybr "
                            "needs as many; method='lm' or 'auto' takes any number")
        knows_more = function.has_jacobian or function.differences.sparsity is not None
        if counterpart == _MATRIX_FREE and (knows_more or function.size != function.domain.n):
            counterpart = "auto"
        limits = ("maxfev", "maxiter") if family == "lm" else ("maxfev",)
        self._budget = Budget(calls=given.take_least(*limits) or None)
        self._prints_log = bool(given.take("disp"))
        self._scales, region = _minpack.region(
            function.domain.start, given.take("factor", _minpack.DEFAULT_FACTOR), given.take("diag"))
        self._settings = {"method": counterpart or method, "root": True, **region,
                          "feasibility_tolerance": _tolerance(given, tol, function, family)}
        hints = dict(given.take("jac_options", {}))
        takes_inverse = self._settings["method"] == _MATRIX_FREE and hasattr(hints.get("inner_M"), "dot")
        self._inverse = hints.pop("inner_M") if takes_inverse else None
        if counterpart is not None and family not in ("hybr", "lm") and given.take("line_search"):
            hints["line_search"] = None
        pass_over(f"the option {name}" for name in hints)
        self._settings |= given.take_renamed({"maxiter": "max_iterations"}) | given.take_rest(_UNTUNABLE)

    def finish(self) -> OptimizeResult:
        function = self._equations.function
        result = self._solve(function)
        # MINPACK's hybrj soon replaces a Jacobian by its own updates, so a wrong one may have gone unnoticed.
        if self._family == "hybr" and function.has_jacobian and result.status == _NO_PROGRESS:
            differenced = self._equations.without_jacobian()
            if _disagree(function, differenced, result.x):
                warn("jac disagrees with differences of fun, which take its place", RuntimeWarning)
                result = self._solve(differenced)
                result.update(nfev=result.nfev + function.calls, njev=function.jacobian_calls)
        if self._family == "lm":
            result.status = _LM_CODES.get(result.status, result.status)
        result.update(x=self._equations.shaped(result.x), fun=self._equations.shaped(result.fun))
        return result

    def _solve(self, function: Differentiable) -> OptimizeResult:
        problem, residuals = Problem(function.domain), Residuals(function, self._budget)
        problem.prints_log = self._prints_log
        residuals.attach(problem)
        if self._callback is not None:
            watch(problem, functools.partial(self._notify, self._callback))
        if self._scales is not None:
            problem.set_scales("diag", self._scales)
        if self._inverse is not None:
            problem.handle.connect("set_preconditioner", self._precondition)
        ending = problem.solve(residuals.settings() | self._settings)
        if ending is None:
            start = function.domain.start
            return OptimizeResult(unstarted(start), fun=function.values(start), status=_NO_PROGRESS,
                                  nfev=function.calls, njev=function.jacobian_calls)
        jacobian = residuals.jacobian_at(ending.findings) if self._family in ("hybr", "lm") else None
        return _result(ending, residuals.at(ending.findings), jacobian, self._family, nfev=function.calls,
                       njev=function.jacobian_calls)

    def _notify(self, callback: Callable[..., Any], findings: Findings, iteration: int) -> None:
        callback(*(self._equations.unpaired(findings.array(name)) for name in ("x", "residuals")))

    def _precondition(self, n: int, x: Any, v: Any, out: Any) -> None:
        product = self._equations.apply(self._inverse, copied(v, n))
        view(out, n)[:] = vector("the product with inner_M", product, n)


def _disagree(given: Differentiable, differenced: Differentiable, x: Array) -> bool:
    if not isinstance(given.jacobian(x), np.ndarray):
        return False
    estimate = dense(differenced.jacobian(x))
    return bool(abs(given.jacobian(x) - estimate).max() > _WRONG_SHARE * abs(estimate).max())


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
    usual = reachable_tolerance(function.rounding)
    tightened = (value for value in changes.values() if value and value < DEFAULT_TOLERANCE)
    return min([min(filter(None, limits), default=usual), *tightened])
