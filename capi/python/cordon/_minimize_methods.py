"""What each of SciPy's methods of minimize stands for here."""
from dataclasses import dataclass, field
from typing import Any, Optional

import scipy
from numpy.lib import NumpyVersion

from . import abi

_STOPPED_BY_CALLBACK = 99
_USUAL_CODES = {abi.CONVERGED: 0, abi.ITERATION_LIMIT: 1, abi.EVALUATION_LIMIT: 1, abi.TIME_LIMIT: 1,
                abi.STALLED: 2, abi.UNBOUNDED: 3, abi.INFEASIBLE: 4, abi.STOPPED: _STOPPED_BY_CALLBACK,
                abi.ERROR_START: 3}


@dataclass(frozen=True)
class Counterpart:
    settings: dict[str, Any]
    derivatives: int = 2  # the highest order that it uses
    codes: dict[int, int] = field(default_factory=dict)  # SciPy's statuses, where they are not the usual ones
    curvature_field: Optional[str] = None  # "matrix" or "operator" for hess_inv, or "hess"

    def code(self, status: int) -> int:
        return self.codes.get(status, _USUAL_CODES.get(status, _USUAL_CODES[abi.STALLED]))


def _newton(step: str) -> Counterpart:
    return Counterpart({"method": "trust_region", "step": step}, curvature_field="hess")


def _values_only(codes: dict[int, int]) -> Counterpart:
    return Counterpart({"method": "interpolation"}, 0, codes)


_SEARCH_CODES = {abi.ITERATION_LIMIT: 2, abi.STALLED: 3}
if NumpyVersion(scipy.__version__) >= "1.16.0":  # which replaced COBYLA
    _COBYLA_CODES = {abi.EVALUATION_LIMIT: 3, abi.ITERATION_LIMIT: 3, abi.TIME_LIMIT: 3, abi.STALLED: 7}
else:
    _COBYLA_CODES = {abi.CONVERGED: 1, abi.EVALUATION_LIMIT: 2, abi.ITERATION_LIMIT: 2, abi.TIME_LIMIT: 2,
                     abi.STALLED: 3}

COUNTERPARTS = {
    "Nelder-Mead": _values_only(_SEARCH_CODES),
    "Powell": _values_only(_SEARCH_CODES),
    "COBYLA": _values_only(_COBYLA_CODES),
    "COBYQA": _values_only({abi.EVALUATION_LIMIT: 5, abi.ITERATION_LIMIT: 6, abi.TIME_LIMIT: 6,
                            abi.STALLED: -2, abi.INFEASIBLE: -1, abi.UNBOUNDED: -2}),
    "CG": Counterpart({"method": "conjugate_gradient"}, 1),
    "BFGS": Counterpart({"method": "quasi_newton"}, 1, curvature_field="matrix"),
    "L-BFGS-B": Counterpart({"method": "trust_region", "curvature": "lbfgs"}, 1, curvature_field="operator"),
    "Newton-CG": Counterpart({"method": "inexact_newton"}),
    "TNC": Counterpart({"method": "inexact_newton"}, 2,
                       {abi.ITERATION_LIMIT: 3, abi.EVALUATION_LIMIT: 3, abi.TIME_LIMIT: 3, abi.STALLED: 6,
                        abi.UNBOUNDED: 6, abi.STOPPED: 7}),
    "dogleg": _newton("dogleg"),
    "trust-ncg": _newton("steihaug"),
    "trust-krylov": _newton("lanczos"),
    "trust-exact": _newton("exact"),
    "SLSQP": Counterpart({}, 2, {abi.ITERATION_LIMIT: 9, abi.EVALUATION_LIMIT: 9, abi.TIME_LIMIT: 9,
                                 abi.STALLED: 8, abi.UNBOUNDED: 8}),
    "trust-constr": Counterpart({}, 2, {abi.CONVERGED: 1, abi.ITERATION_LIMIT: 0, abi.EVALUATION_LIMIT: 0,
                                        abi.TIME_LIMIT: 0, abi.STOPPED: 3, abi.STALLED: 4, abi.UNBOUNDED: 4,
                                        abi.ERROR_START: 4}),
}


def default_counterpart(has_constraints: bool, has_bounds: bool) -> Counterpart:
    """The library's own choice, with the result of the method that SciPy would have chosen."""
    if has_constraints:
        return COUNTERPARTS["SLSQP"]
    return Counterpart({}, curvature_field="operator" if has_bounds else "matrix")
