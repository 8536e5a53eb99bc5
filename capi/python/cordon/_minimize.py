"""scipy.optimize.minimize."""
import functools
from collections.abc import Callable, Mapping
from itertools import compress
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.optimize import HessianUpdateStrategy, OptimizeResult

from . import abi
from ._arrays import Array, view
from ._callbacks import attach_callback
from ._complaints import warn
from ._constraints import Constraints, NonlinearRows
from ._findings import Ending, Findings, unstarted
from ._functions import Differentiable, Domain, bind, first_scheme
from ._hessians import Hessians
from ._inverse_hessian import LARGEST_DENSE, InverseHessian, InverseHessianProduct
from ._lazy_result import Deferred, LazyResult
from ._limits import Limits
from ._matrices import dense
from ._minimize_methods import COUNTERPARTS, Counterpart, default_counterpart
from ._minimize_options import MinimizeOptions
from ._options import DEFAULT_TOLERANCE, scipy_choice
from ._path_estimate import PathEstimate
from ._problem import Problem
from ._workers import Mapper, parallel_map

_DEFAULT_MEMORY = 10
_TARGET_MET = "The objective has fallen to f_target."
_ALL_FIXED = "All independent variables were fixed by bounds"
_LIMITS = {abi.ITERATION_LIMIT: "iterations", abi.EVALUATION_LIMIT: "function evaluations"}


def minimize(fun: Callable[..., Any], x0: ArrayLike, args: Any = (), method: Any = None, jac: Any = None,
             hess: Any = None, hessp: Optional[Callable[..., Any]] = None, bounds: Any = None,
             constraints: Any = (), tol: Optional[float] = None,
             callback: Optional[Callable[..., Any]] = None,
             options: Optional[Mapping[str, Any]] = None) -> OptimizeResult:
    """Minimizes fun(x, *args), with the arguments and the result of scipy.optimize.minimize.

    `method` and `options` take SciPy's names and Cordon's. The result also has `outcome` (Cordon's status),
    `method` and `parts` (what ran), `optimality`, and with constraints `constr` and their multipliers `v`.
    """
    if callable(method):
        return method(fun, x0, args=args, jac=jac, hess=hess, hessp=hessp, bounds=bounds,
                      constraints=constraints, callback=callback,
                      **{**({} if tol is None else {"tol": tol}), **(options or {})})
    chosen = MinimizeOptions(options, tol)
    if method is not None and chosen.method is not None:
        raise ValueError("method is given twice, as an argument and as an option")
    method = chosen.method if method is None else method
    fun, jac, hess, hessp = _without_unused(method, fun, jac, hess, hessp)
    domain = Domain.of(chosen.start(x0), Limits.from_pairs, bounds)
    objective = Differentiable(bind("fun", fun, args), bind("jac", jac, args) if callable(jac) else jac,
                               domain, size=1, **chosen.steps)
    rows = Constraints(constraints, domain, chosen.steps)
    if callable(hess) and not isinstance(hess, HessianUpdateStrategy):
        hess = bind("hess", hess, args)
    if hessp is not None:
        hessp = bind("hessp", hessp, args)
    hessians = Hessians(objective, hess, hessp, rows.nonlinear)
    order = 2 if hess is not None or hessp is not None else 1 if jac else 0
    minimization = _Minimization(objective, rows, hessians, chosen, has_bounds=bounds is not None)
    with parallel_map(chosen.workers, objective) as mapper:
        return minimization.run(method, order, callback, mapper)


def scipy_method(fun: Callable[..., Any], x0: ArrayLike, args: Any = (), jac: Any = None, hess: Any = None,
                 hessp: Optional[Callable[..., Any]] = None, bounds: Any = None, constraints: Any = (),
                 callback: Optional[Callable[..., Any]] = None, **options: Any) -> OptimizeResult:
    """For scipy.optimize.minimize(..., method=cordon.scipy_method). The option "method" names a method."""
    return minimize(fun, x0, args, None, jac, hess, hessp, bounds, constraints, None, callback, options)


def _value_alone(fun: Callable[..., Any], *arguments: Any) -> Any:
    return fun(*arguments)[0]


def _without_unused(method: Any, fun: Any, jac: Any, hess: Any, hessp: Any) -> tuple[Any, Any, Any, Any]:
    counterpart = None if method is None else scipy_choice(method, COUNTERPARTS)
    order = 2 if counterpart is None else counterpart.derivatives
    if order < 2 and (hess is not None or hessp is not None):
        warn(f"Method {method} does not use Hessian information (hess or hessp).", RuntimeWarning)
        hess = hessp = None
    if order < 1 and jac:
        warn(f"Method {method} does not use gradient information (jac).", RuntimeWarning)
        fun, jac = functools.partial(_value_alone, fun) if jac is True else fun, None
    return fun, jac, hess, hessp


class _Minimization:
    def __init__(self, objective: Differentiable, constraints: Constraints, hessians: Hessians,
                 options: MinimizeOptions, has_bounds: bool) -> None:
        self._objective, self._constraints, self._hessians = objective, constraints, hessians
        self._options, self._has_bounds = options, has_bounds
        self._is_trust_constr = False
        self._counts_differences = True  # in the limit on calls
        self._radius = self._barrier = np.nan

    def run(self, method: Any, order: int, callback: Any, mapper: Mapper) -> OptimizeResult:
        counterpart, settings = self._choose(method, order)
        self._is_trust_constr = counterpart is COUNTERPARTS["trust-constr"]
        problem = self._describe(mapper)
        path = self._path_estimate(counterpart)
        iterates: list[Array] = []
        if path is not None:
            problem.monitors.append(path)
        if self._options.keeps_iterates:
            problem.monitors.append(lambda findings, _: iterates.append(findings.array("x")))
        if self._is_trust_constr:
            problem.monitors.append(self._note_radius)
        attach_callback(problem, callback, self._state, prefers_state=self._is_trust_constr)
        if self._options.target > -np.inf:
            problem.monitors.append(functools.partial(self._stop_at_target, problem, settings))

        ending = problem.solve(settings)
        result = self._unstarted(counterpart) if ending is None else self._result(ending, counterpart)
        if path is not None:
            result = self._with_inverse_hessian(result, counterpart, path)
        result.update(counterpart.inner_state(result))
        if counterpart.curvature_field == "hess" and self._hessians.is_matrix:
            result.hess = self._hessians.of_objective(result.x)
        if self._options.keeps_iterates:
            result.allvecs = iterates
        if self._options.prints_summary:
            print(f"{result.message}\n  Value: {result.fun:.9g}\n  Iterations: {result.nit}\n"
                  f"  Function evaluations: {result.nfev}")
            if ending is not None and ending.status in _LIMITS:
                warn(f"Maximum number of {_LIMITS[ending.status]} has been exceeded.", RuntimeWarning)
        return result

    def _choose(self, method: Any, order: int) -> tuple[Counterpart, dict[str, Any]]:
        counterpart = (default_counterpart(bool(self._constraints.parts), self._has_bounds) if method is None
                       else scipy_choice(method, COUNTERPARTS))
        functions = self._functions()
        if counterpart is None:
            # Without a scheme that was asked for, the library may build models from values instead.
            counterpart, functions = Counterpart({"method": method}), functions if order > 0 else []
        settings = {**(first_scheme(functions) if counterpart.derivatives > 0 else {}),
                    **self._hessians.settings(), **counterpart.settings}
        if self._constraints.keeps_feasible:
            settings.setdefault("method", "interior")
        self._counts_differences = counterpart is not COUNTERPARTS["TNC"]
        if self._options.max_calls is not None and self._counts_differences:
            settings["max_evaluations"] = self._options.max_calls
        return counterpart, {**settings, **self._options.settings}

    def _functions(self) -> list[Differentiable]:
        return [self._objective, *(rows.function for rows in self._constraints.nonlinear)]

    def _describe(self, mapper: Mapper) -> Problem:
        objective = self._objective
        is_differenced_here = not (objective.has_jacobian or objective.is_left_to_library)
        if self._constraints.keeps_feasible and (is_differenced_here or self._hessians.differences_objective):
            raise ValueError("keep_feasible cannot be honoured by these finite differences; give jac and "
                             "hess, or leave out the steps of differences and the constraints' Hessians")
        problem = Problem(objective.domain)

        def value(n: int, x: Any, out: Any) -> None:
            point = view(x, n)
            if not objective.values.knows(point):
                calls = objective.calls if self._counts_differences else objective.values.calls
                problem.halt_at_limit(calls, self._options.max_calls)
            out[0] = objective.values(point)[0] if self._constraints.admit(point) else np.nan

        def gradient(n: int, x: Any, count: int, out: Any) -> None:
            is_admitted = self._constraints.admit(view(x, n))
            view(out, n)[:] = dense(objective.jacobian(view(x, n)))[0] if is_admitted else np.nan

        def stencil(points: list[Array]) -> list[Array]:
            admitted = [self._constraints.admit(point) for point in points]
            values = iter(objective.evaluate_all(list(compress(points, admitted)), mapper))
            return [next(values) if is_admitted else np.full(1, np.nan) for is_admitted in admitted]

        problem.handle.connect("set_objective", value)
        problem.set_batch(objective=stencil, constraints=self._constraints.evaluate_all)
        if not objective.is_left_to_library:
            problem.handle.connect("set_gradient", gradient)
        self._constraints.attach(problem)
        self._hessians.attach(problem)
        if self._options.scales is not None:
            problem.set_scales("scale", self._options.scales)
        problem.prints_log = self._options.prints_log
        return problem

    def _path_estimate(self, counterpart: Counterpart) -> Optional[PathEstimate]:
        if counterpart.curvature_field not in ("matrix", "operator"):
            return None
        n = self._objective.domain.n
        is_dense = counterpart.curvature_field == "matrix" and n <= LARGEST_DENSE
        memory = int(self._options.settings.get("memory", _DEFAULT_MEMORY))
        return PathEstimate(n, None if is_dense else memory, not self._objective.has_jacobian)

    def _with_inverse_hessian(self, result: OptimizeResult, counterpart: Counterpart,
                              path: PathEstimate) -> OptimizeResult:
        given = self._hessians.of_objective if self._hessians.is_matrix else None
        inverse = InverseHessian(self._objective, given, result.x, result.fun, path)
        if counterpart.curvature_field == "matrix" and result.x.size <= LARGEST_DENSE:
            return LazyResult(result, hess_inv=Deferred(lambda: inverse.worked_out))
        return OptimizeResult(result, hess_inv=InverseHessianProduct(inverse))

    def _stop_at_target(self, problem: Problem, settings: dict[str, Any], findings: Findings, _: int) -> None:
        is_feasible = findings.real("violation") <= settings.get("feasibility_tolerance", DEFAULT_TOLERANCE)
        if is_feasible and findings.real("objective") <= self._options.target:
            problem.halt(abi.STOPPED, _TARGET_MET)

    def _note_radius(self, findings: Findings, iteration: int) -> None:
        self._radius, self._barrier = findings.real("radius"), findings.real("barrier")

    def _state(self, findings: Findings, iteration: int) -> OptimizeResult:
        """The fields that describe a point, and cost no evaluation."""
        state = OptimizeResult(x=findings.array("x"), fun=findings.real("objective"), nit=iteration,
                               nfev=self._objective.calls, njev=self._objective.jacobian_calls,
                               nhev=self._hessians.calls, optimality=findings.real("stationarity"),
                               maxcv=findings.real("violation"))
        state["grad" if self._is_trust_constr else "jac"] = findings.array("gradient")
        if self._constraints.parts or self._is_trust_constr:
            state.constr = self._constraints.in_order(findings, "linear_constraints", "constraints")
            state.v = self._constraints.in_order(findings, "linear_multipliers", "constraint_multipliers")
            if self._has_bounds:
                state.constr.append(state.x.copy())
                state.v.append(findings.array("bound_multipliers"))
        if self._is_trust_constr:
            state.update(niter=iteration, constr_violation=state.maxcv, tr_radius=self._radius,
                         execution_time=findings.real("seconds"), cg_niter=findings.integer("products"),
                         barrier_parameter=self._barrier, barrier_tolerance=np.nan, constr_penalty=np.nan,
                         cg_stop_cond=0)
        return state

    def _unstarted(self, counterpart: Counterpart) -> OptimizeResult:
        objective, start = self._objective, self._objective.domain.start
        return OptimizeResult(unstarted(start), fun=float(objective.values(start)[0]), optimality=np.nan,
                              status=counterpart.code(abi.ERROR_START), jac=np.full(start.size, np.nan),
                              nfev=objective.calls, njev=objective.jacobian_calls, nhev=self._hessians.calls)

    def _result(self, ending: Ending, counterpart: Counterpart) -> OptimizeResult:
        gradient = ending.findings.array("gradient")
        may_difference = (ending.status == abi.ITERATION_LIMIT and counterpart.derivatives > 0
                          and not self._constraints.keeps_feasible and self._options.max_calls is None)
        if np.isnan(gradient).any() and (self._objective.has_jacobian or may_difference):  # it was cut short
            gradient = dense(self._objective.jacobian(ending.findings.array("x")))[0]
        bounds = self._objective.domain.bounds
        is_fixed = bounds.lower == bounds.upper
        if not all(function.has_jacobian for function in self._functions()) and not self._is_trust_constr:
            gradient = np.where(is_fixed, np.nan, gradient)  # no difference may leave the bounds
        result = self._state(ending.findings, ending.iterations)
        result["grad" if self._is_trust_constr else "jac"] = gradient
        result.update(ending.fields())
        result.update(success=ending.status == abi.CONVERGED, status=counterpart.code(ending.status))
        if ending.reason == _TARGET_MET:
            result.update(success=True, status=counterpart.code_at_target)
        elif is_fixed.all() and ending.status in (abi.CONVERGED, abi.INFEASIBLE):
            result.message = _ALL_FIXED + (", but they violate the constraints." if not result.success else
                                           " at values that meet the constraints." if self._constraints.parts
                                           else ".")
        if self._is_trust_constr:
            self._add_jacobians(result)
        if counterpart is COUNTERPARTS["SLSQP"]:
            result.multipliers = self._constraints.for_slsqp(result.get("v", []))
        return result

    def _add_jacobians(self, result: OptimizeResult) -> None:
        result.jac = self._constraints.jacobians(result.x)
        if self._has_bounds:
            identity = sparse.eye(result.x.size, format="csr")
            is_dense = result.jac and not any(sparse.issparse(matrix) for matrix in result.jac)
            result.jac.append(identity.toarray() if is_dense else identity)
        result.lagrangian_grad = result.grad + sum(matrix.T @ v for matrix, v in zip(result.jac, result.v))
        hessian_calls = iter(self._hessians.constraint_calls)
        counts = [(rows.function.calls, rows.function.jacobian_calls, next(hessian_calls))
                  if isinstance(rows, NonlinearRows) else (0, 0, 0) for rows in self._constraints.parts]
        counts += [(0, 0, 0)] * self._has_bounds
        for k, name in enumerate(("constr_nfev", "constr_njev", "constr_nhev")):
            result[name] = [count[k] for count in counts]
