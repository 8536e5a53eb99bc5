"""Solving one problem again and again, and asking how sure its answer is and how it moves."""
import dataclasses
from collections.abc import Callable, Mapping
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from . import abi
from ._arrays import Array, pointer, view
from ._constraints import Constraints
from ._fit_losses import FitLoss
from ._functions import Differentiable, Domain, bind, first_scheme
from ._hessians import Hessians
from ._limits import Limits
from ._matrices import dense
from ._problem import Problem
from ._residuals import Budget, Residuals
from ._solver_calls import Reader, SolverCalls, shared_parameters

Function = Callable[..., Any]


class Solver(SolverCalls):
    """Minimizes fun(x) + loss(residuals(x)), of which either may be None, again and again.

    `jac`, `hess`, `hessp`, `bounds` and `constraints` are as for `minimize`, and `residual_jac`, `loss` and
    `f_scale` as for `least_squares`. `options` are Cordon's. What the functions read may change between
    solves. `parameters` is an array among that, by which `forward` and `adjoint` differentiate.
    """

    def __init__(self, fun: Optional[Function], x0: ArrayLike, *, jac: Any = None, hess: Any = None,
                 hessp: Optional[Function] = None, residuals: Optional[Function] = None,
                 residual_jac: Any = None, loss: Any = "linear", f_scale: float = 1.0, bounds: Any = None,
                 constraints: Any = (), parameters: Optional[Array] = None,
                 options: Optional[Mapping[str, Any]] = None) -> None:
        parameters = shared_parameters(parameters)
        self._solves = np.zeros(1)  # no value is remembered from one to the next
        data = (self._solves,) if parameters is None else (self._solves, parameters)
        domain = dataclasses.replace(Domain.of(x0, Limits.from_pairs, bounds), data=data)
        self._posed = Problem(domain)
        self._constraints = self._checked(constraints)
        functions = [rows.function for rows in self._constraints.nonlinear]
        self._constraints.attach(self._posed)
        settings: dict[str, Any] = {}
        if fun is not None:
            functions.append(Differentiable(bind("fun", fun), jac, domain, size=1))
            hessians = Hessians(functions[-1], hess, hessp, self._constraints.nonlinear)
            self._attach_objective(functions[-1])
            hessians.attach(self._posed)
            settings = hessians.settings()
        elif not (jac is None and hess is None and hessp is None):
            raise ValueError("jac, hess and hessp belong to fun; the Jacobian of residuals is residual_jac")
        if residuals is not None:
            functions.append(Differentiable(bind("residuals", residuals), residual_jac, domain))
            self._attach_residuals(functions[-1], FitLoss(loss, f_scale, functions[-1].size))
        elif residual_jac is not None or loss != "linear":
            raise ValueError("residual_jac and loss need residuals")
        m = 0 if residuals is None else functions[-1].size
        super().__init__(self._posed.handle, domain.start, m,
                         {**first_scheme(functions), **settings, **(options or {})}, parameters)

    def set_constraints(self, constraints: Any) -> None:
        """The same constraints, with new limits, or new values in their linear rows."""
        def outline(rows: Constraints) -> list[int]:
            return [len(rows.linear), *(part.limits.size for part in rows.nonlinear)]

        changed = self._checked(constraints)
        if outline(changed) != outline(self._constraints):
            raise ValueError("the constraints must be of the same kinds and sizes as before")
        changed.attach(self._posed)
        self._constraints = changed
        self._update()

    def _checked(self, constraints: Any) -> Constraints:
        rows = Constraints(constraints, self._posed.domain, {})
        if rows.keeps_feasible:
            raise ValueError("a Solver does not take keep_feasible; its option method='feasible' does that")
        return rows

    def _attach_objective(self, objective: Differentiable) -> None:
        def value(n: int, x: Any, out: Any) -> None:
            out[0] = objective.values(view(x, n))[0]

        def gradient(n: int, x: Any, count: int, out: Any) -> None:
            view(out, n)[:] = dense(objective.jacobian(view(x, n)))[0]

        self._posed.handle.connect("set_objective", value)
        if not objective.is_left_to_library:
            self._posed.handle.connect("set_gradient", gradient)

    def _attach_residuals(self, function: Differentiable, loss: FitLoss) -> None:
        Residuals(function, Budget(), transform=loss.transform).attach(self._posed)
        self._posed.handle.connect("set_batch", abi.batch_fn(0))  # which would leave out the other functions
        loss.attach(self._posed.handle)

    def _run(self, name: str, arguments: list[Any], read: Reader) -> OptimizeResult:
        """A sparse pattern that grows stops the library, and the solve then starts again."""
        self._solves += name == "solve"
        try:
            findings = self._call(name, *arguments)[1]
        except ValueError:
            if not self._posed.widen():
                raise
            self._update()
            self._run("solve", [pointer(self._x.copy())], self._solution)
        else:
            if not self._posed.widen():
                return read(findings)
            self._update()
        return self._run(name, arguments, read)
