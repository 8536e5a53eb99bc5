"""ftol, xtol and gtol of a fit."""
from typing import Optional

import numpy as np

from . import abi
from ._arrays import Array
from ._findings import Findings
from ._gauss_newton import prospect, resolvable
from ._matrices import Matrix
from ._options import DEFAULT_TOLERANCE, nonnegative
from ._problem import Problem

GTOL_MET = 1
Verdict = Optional[tuple[int, str]]  # SciPy's status and a message, if a tolerance is met

_SCIPY_DEFAULT = 1.5e-8  # none of SciPy's defaults is looser
_GOOD_AGREEMENT = 0.25


def _verdict(meets_ftol: bool, meets_xtol: bool) -> Verdict:
    if meets_ftol and meets_xtol:
        return 4, "Both `ftol` and `xtol` termination conditions are satisfied."
    if meets_ftol:
        return 2, "`ftol` termination condition is satisfied."
    return (3, "`xtol` termination condition is satisfied.") if meets_xtol else None


class FitTolerances:
    """The library aims at the gradient. ftol and xtol end a fit early only if they were loosened."""

    def __init__(self, ftol: Optional[float], xtol: Optional[float], gtol: Optional[float],
                 rounding: float) -> None:
        self._floor = resolvable(rounding)
        self._ftol, self._xtol, gtol = (0.0 if value is None else nonnegative(name, value)
                                        for name, value in (("ftol", ftol), ("xtol", xtol), ("gtol", gtol)))
        tightened = [value for value in (self._ftol, self._xtol) if 0 < value < DEFAULT_TOLERANCE]
        self._gtol = gtol
        self._aim = min([gtol or DEFAULT_TOLERANCE, *tightened])
        self.met_early: Verdict = None

    def aim(self, first_residuals: Array) -> float:
        """In tiny units every gradient is small, so the aim falls with the first sum of squares."""
        size = min(1.0, float(abs(first_residuals).max()))
        return self._aim * size**2 if self._aim <= DEFAULT_TOLERANCE else self._aim

    def judge_gradient(self, optimality: float) -> Verdict:
        return (GTOL_MET, "`gtol` termination condition is satisfied.") if optimality <= self._gtol else None

    def attach(self, problem: Problem) -> None:
        ftol, xtol = (value if value > _SCIPY_DEFAULT else 0.0 for value in (self._ftol, self._xtol))
        last_x, last_cost = problem.domain.start, np.inf

        def monitor(findings: Findings, iteration: int) -> None:
            nonlocal last_x, last_cost
            x, cost = findings.array("x"), findings.real("objective")
            if iteration > 0 and cost < last_cost and findings.real("ratio") > _GOOD_AGREEMENT:
                is_short = np.linalg.norm(x - last_x) < xtol * (xtol + np.linalg.norm(x))
                self.met_early = _verdict(last_cost - cost < ftol * last_cost, bool(is_short))
                if self.met_early:
                    problem.halt(abi.STOPPED, self.met_early[1])
            last_x, last_cost = x, cost

        if ftol or xtol:
            problem.monitors.append(monitor)

    def judge_step(self, jacobian: Matrix, residuals: Array, x: Array, free: Array,
                   has_stalled: bool) -> Verdict:
        """By the Gauss-Newton step. After a stall, the tolerances are no tighter than rounding allows."""
        ahead, floor = prospect(jacobian, residuals, x, free), self._floor if has_stalled else 0.0
        return _verdict(self._ftol > 0 and ahead.decrease <= max(self._ftol, floor),
                        self._xtol > 0 and ahead.length <= max(self._xtol, floor))
