"""scipy.optimize.least_squares."""
from collections.abc import Callable, Mapping
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from . import abi
from ._arrays import Array, vector
from ._callbacks import attach_callback
from ._complaints import ArgumentError, pass_over
from ._findings import UNDEFINED_START, Ending, Findings
from ._fit_losses import FitLoss
from ._fit_tolerances import FitTolerances
from ._functions import Differentiable, Domain, bind
from ._limits import Limits
from ._matrices import scaled_rows
from ._options import Options, scipy_choice
from ._problem import Problem
from ._residuals import Budget, Residuals
from ._workers import Mapper, parallel_map

_METHODS = {"trf": "auto", "dogbox": "dogleg", "lm": "levenberg_marquardt"}
_SOLVERS: dict[Optional[str], dict[str, str]] = {None: {}, "exact": {"algebra": "dense"},
                                                 "lsmr": {"step": "lanczos"}}
_TR_OPTIONS = {"regularize", "damp", "atol", "btol", "conlim", "maxiter", "show", "x0"}
_FAILURES = {abi.ITERATION_LIMIT: 0, abi.EVALUATION_LIMIT: 0, abi.TIME_LIMIT: 0, abi.STOPPED: -2}
_OTHER_FAILURE = -1
_EPSILON = np.finfo(np.float64).eps


def least_squares(fun: Callable[..., Any], x0: ArrayLike, jac: Any = "2-point",
                  bounds: Any = (-np.inf, np.inf), method: str = "trf", ftol: Optional[float] = 1e-8,
                  xtol: Optional[float] = 1e-8, gtol: Optional[float] = 1e-8, x_scale: Any = None,
                  loss: Any = "linear", f_scale: float = 1.0, diff_step: Optional[ArrayLike] = None,
                  tr_solver: Optional[str] = None, tr_options: Optional[Mapping[str, Any]] = None,
                  jac_sparsity: Any = None, max_nfev: Optional[int] = None, verbose: int = 0, args: Any = (),
                  kwargs: Optional[Mapping[str, Any]] = None, callback: Optional[Callable[..., Any]] = None,
                  workers: Any = None, *, options: Optional[Mapping[str, Any]] = None) -> OptimizeResult:
    """Minimizes a loss of fun(x, *args, **kwargs), with the arguments and result of SciPy's least_squares.

    `method` and `options` also take Cordon's names. `loss` also takes Cordon's losses, such as "l1", "linf"
    and "tukey", whose scale is `f_scale`, and a PolyhedralLoss or a ConvexLoss.
    """
    if tr_solver not in _SOLVERS:
        raise ValueError(f"tr_solver must be None, 'exact' or 'lsmr', but it is {tr_solver!r}")
    for name in (tr_options or {}).keys() - _TR_OPTIONS if tr_solver == "lsmr" else ():
        raise ArgumentError(f"tr_options has the unknown key {name!r}")
    pass_over(["tr_options"] if tr_options else [])
    if verbose not in (0, 1, 2):
        raise ValueError(f"verbose must be 0, 1 or 2, but it is {verbose!r}")
    if max_nfev is not None and not max_nfev > 0:
        raise ValueError(f"max_nfev must be None or positive, but it is {max_nfev}")
    domain = Domain.of(x0, Limits.from_sides, bounds)
    if (outside := domain.start != vector("x0", x0)).any():
        raise ValueError(f"`x0` is infeasible: entry {outside.argmax()} lies outside its bounds")
    extra = tuple(args) if np.iterable(args) else (args,)
    function = Differentiable(bind("fun", fun, extra, kwargs),
                              bind("jac", jac, extra, kwargs) if callable(jac) else jac, domain,
                              relative_step=diff_step, sparsity=jac_sparsity)
    if not np.isfinite(function.values(domain.start)).all():
        raise ValueError("Residuals are not finite in the initial point.")
    given = Options(options)
    budget = Budget(max_nfev, given.take_least("max_evaluations"))
    settings = {"method": scipy_choice(method, _METHODS) or method} | _SOLVERS[tr_solver]
    settings |= given.take_rest({})
    tolerances = FitTolerances(ftol, xtol, gtol, function.rounding)
    with parallel_map(workers, function) as mapper:
        fit = _Fit(function, FitLoss(loss, f_scale, function.size), tolerances, budget, mapper)
        result = fit.run(settings, x_scale, callback, prints_log=verbose == 2)
    if verbose > 0:
        print(f"{result.message}\nFunction evaluations {result.nfev}, final cost {result.cost:.4e}, "
              f"first-order optimality {result.optimality:.2e}.")
    return result


class _Fit:
    def __init__(self, function: Differentiable, loss: FitLoss, tolerances: FitTolerances, budget: Budget,
                 workers: Mapper) -> None:
        self._function, self._loss, self._tolerances = function, loss, tolerances
        self._residuals = Residuals(function, budget, transform=loss.transform, workers=workers)

    def run(self, settings: dict[str, Any], x_scale: Any, callback: Any, prints_log: bool) -> OptimizeResult:
        problem = Problem(self._function.domain)
        problem.prints_log = prints_log
        self._residuals.attach(problem)
        self._loss.attach(problem.handle)
        attach_callback(problem, callback, self._state)
        self._tolerances.attach(problem)
        defaults = {"tolerance": self._tolerances.tolerance, **self._residuals.settings(),
                    **_scale(problem, x_scale)}
        ending = problem.solve(defaults | settings)
        if ending is None:
            raise ValueError(UNDEFINED_START)
        return self._result(ending)

    def _state(self, findings: Findings, iteration: int) -> OptimizeResult:
        return OptimizeResult(x=findings.array("x"), cost=findings.real("objective") + self._loss.constant,
                              fun=self._residuals.at(findings), nit=iteration,
                              nfev=self._function.values.calls)

    def _result(self, ending: Ending) -> OptimizeResult:
        findings, bounds = ending.findings, self._function.domain.bounds
        result = self._state(findings, ending.iterations)
        result.update(ending.fields(), jac=self._residuals.jacobian_at(findings),
                      grad=findings.array("gradient"), optimality=findings.real("stationarity"),
                      njev=self._function.jacobian_calls,
                      active_mask=(result.x >= bounds.upper).astype(int) - (result.x <= bounds.lower))
        if self._loss.is_smooth:
            slopes, curvatures = self._loss.weights(result.fun)
            result.grad = result.jac.T @ (slopes * result.fun)
            free: Array = 1.0 * ((result.active_mask * result.grad >= 0) & (bounds.lower < bounds.upper))
            if np.isnan(result.optimality):
                result.optimality = abs(free * result.grad).max()
            if not self._loss.is_plain:  # so that J'J is the Gauss-Newton Hessian of the cost
                result.jac = scaled_rows(np.sqrt(np.maximum(curvatures, _EPSILON)), result.jac)
        status = (self._tolerances.converged_status if ending.status == abi.CONVERGED
                  else _FAILURES.get(ending.status, _OTHER_FAILURE))
        result.status, result.message = self._tolerances.met_early or (status, ending.reason)
        result.update(success=result.status > 0, total_nfev=self._function.calls)
        return result


def _scale(problem: Problem, x_scale: Any) -> dict[str, Any]:
    if isinstance(x_scale, str):
        if x_scale != "jac":
            raise ValueError(f"x_scale must be 'jac' or positive numbers, but it is {x_scale!r}")
        return {"column_scaling": "adaptive"}
    if x_scale is None:
        return {}
    problem.set_scales("x_scale", x_scale)
    return {"column_scaling": "none"}
