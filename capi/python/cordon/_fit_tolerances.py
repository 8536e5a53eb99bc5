"""ftol, xtol and gtol of a fit."""
import math
import sys
from typing import Optional

import numpy as np

from . import abi
from ._findings import Findings
from ._options import DEFAULT_TOLERANCE, nonnegative
from ._problem import Problem

Verdict = Optional[tuple[int, str]]  # SciPy's status and a message, if a tolerance is met

_SCIPY_DEFAULT = 1.5e-8  # none of SciPy's defaults is looser
_GOOD_RATIO = 0.25
_GTOL_MET = 1


def _verdict(meets_ftol: bool, meets_xtol: bool) -> Verdict:
    if meets_ftol and meets_xtol:
        return 4, "Both `ftol` and `xtol` termination conditions are satisfied."
    if meets_ftol:
        return 2, "`ftol` termination condition is satisfied."
    return (3, "`xtol` termination condition is satisfied.") if meets_xtol else None


class FitTolerances:
    """The library certifies a fit. ftol and xtol only end one early, and only if they were loosened."""

    def __init__(self, ftol: Optional[float], xtol: Optional[float], gtol: Optional[float],
                 rounding: float) -> None:
        self._ftol, self._xtol, gtol = (0.0 if value is None else nonnegative(name, value)
                                        for name, value in (("ftol", ftol), ("xtol", xtol), ("gtol", gtol)))
        tightened = [value for value in (self._ftol, self._xtol) if 0 < value < DEFAULT_TOLERANCE]
        self.tolerance = min([gtol or DEFAULT_TOLERANCE, *tightened])
        if self.tolerance == DEFAULT_TOLERANCE:
            # A slope below the root of the rounding promises a decrease that the cost cannot show.
            self.tolerance *= math.sqrt(rounding / sys.float_info.epsilon)
        self.met_early: Verdict = None
        in_place_of_gtol = None if gtol else _verdict(self._ftol > 0, self._xtol > 0)
        self.converged_status = in_place_of_gtol[0] if in_place_of_gtol else _GTOL_MET

    def attach(self, problem: Problem) -> None:
        ftol, xtol = (value if value > _SCIPY_DEFAULT else 0.0 for value in (self._ftol, self._xtol))
        last_x, last_cost = problem.domain.start, np.inf

        def monitor(findings: Findings, iteration: int) -> None:
            nonlocal last_x, last_cost
            x, cost = findings.array("x"), findings.real("objective")
            if iteration > 0 and cost < last_cost and findings.real("ratio") > _GOOD_RATIO:
                is_short = np.linalg.norm(x - last_x) < xtol * (xtol + np.linalg.norm(x))
                self.met_early = _verdict(last_cost - cost < ftol * last_cost, bool(is_short))
                if self.met_early:
                    problem.halt(abi.STOPPED, self.met_early[1])
            last_x, last_cost = x, cost

        if ftol or xtol:
            problem.monitors.append(monitor)
