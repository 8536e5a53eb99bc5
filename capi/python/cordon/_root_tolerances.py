"""Decides whether a point is a root, at any scale of the equations."""
from typing import Any, Optional

import numpy as np

from . import abi
from ._arrays import Array
from ._findings import Findings
from ._functions import Differentiable
from ._gauss_newton import lengths, prospect, resolvable
from ._matrices import Matrix, scaled_rows
from ._minpack import DEFAULT_XTOL
from ._options import DEFAULT_TOLERANCE, Options, nonnegative
from ._problem import Problem

CONVERGED = "The solution converged."

_NEARLY_ALL = 0.99


class RootTolerances:
    """A root has small residuals, or a Newton step that removes them and is within xtol of x.

    Small residuals do not end the solve before its steps are short too. But if the caller limits the
    residuals, that limit decides. MINPACK's ftol and gtol are no such limits: they concern changes.
    """

    def __init__(self, given: Options, tol: Optional[float], function: Differentiable, family: str) -> None:
        size = float(abs(function.values(function.domain.start)).max())
        self._floor = resolvable(function.rounding)
        tolerances = {name: given.take_least(name) for name in ("xtol", "ftol", "gtol")}
        meant = "ftol" if family == "df-sane" else "xtol"
        if tol is not None and tolerances[meant] is None:
            tolerances[meant] = nonnegative("tol", tol)
        limits = [given.take_least("fatol", "feasibility_tolerance")]
        if family not in ("hybr", "lm"):
            limits.append((tolerances.pop("ftol") or 0.0) * size if np.isfinite(size) else None)
        self._limit = min(filter(None, limits), default=None)
        self._small = self._limit or DEFAULT_TOLERANCE * min(1.0, size)
        self._xtol = min(filter(None, tolerances.values()), default=DEFAULT_XTOL)
        self._xatol = given.take_least("xatol") or np.inf
        self._needs_short_step = self._limit is None or any(tolerances.values()) or self._xatol < np.inf

    def attach(self, problem: Problem) -> dict[str, Any]:
        """Gives the library's options. Its test of the gradient would end a solve in tiny units at once."""
        last_x = problem.domain.start

        def monitor(findings: Findings, iteration: int) -> None:
            nonlocal last_x
            x = findings.array("x")
            step, last_x = abs(x - last_x).max(), x
            is_short = iteration > 0 and step <= min(self._xtol * (self._xtol + abs(x).max()), self._xatol)
            if is_short and self.are_small(findings.array("residuals")):
                problem.halt(abi.CONVERGED, CONVERGED)

        if self._needs_short_step:
            problem.monitors.append(monitor)
        return {"root": True, "tolerance": 0,
                "feasibility_tolerance": 0 if self._needs_short_step else self._small}

    def are_small(self, residuals: Array) -> bool:
        return bool(abs(residuals).max() <= self._small)

    def is_within_a_step(self, jacobian: Matrix, residuals: Array, x: Array, has_stalled: bool) -> bool:
        factors = 1 / lengths(jacobian, axis=1)
        ahead = prospect(scaled_rows(factors, jacobian), factors * residuals, x)
        xtol = max(self._xtol, self._floor) if has_stalled else self._xtol
        return self._limit is None and ahead.decrease >= _NEARLY_ALL and ahead.length <= xtol
