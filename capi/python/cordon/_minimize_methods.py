"""What each of SciPy's methods of minimize stands for here."""
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Optional

import numpy as np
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
    code_at_target: int = 0
    # Fields that show the inside of SciPy's algorithm, as they would be once it had closed in on x.
    inner_state: Callable[[Any], dict[str, Any]] = lambda result: {}

    def code(self, status: int) -> int:
        return self.codes.get(status, _USUAL_CODES.get(status, _USUAL_CODES[abi.STALLED]))


def _newton(step: str) -> Counterpart:
    return Counterpart({"method": "trust_region", "step": step}, curvature_field="hess")


def _values_only(codes: dict[int, int], **others: Any) -> Counterpart:
    return Counterpart({"method": "interpolation"}, 0, codes, **others)


def _simplex(result: Any) -> dict[str, Any]:
    corners = result.x.size + 1
    return {"final_simplex": (np.tile(result.x, (corners, 1)), np.full(corners, result.fun))}


_SEARCH_CODES = {abi.ITERATION_LIMIT: 2, abi.STALLED: 3}
if NumpyVersion(scipy.__version__) >= "1.16.0":  # which replaced COBYLA
    _COBYLA_CODES = {abi.EVALUATION_LIMIT: 3, abi.ITERATION_LIMIT: 3, abi.TIME_LIMIT: 3, abi.STALLED: 7}
else:
    _COBYLA_CODES = {abi.CONVERGED: 1, abi.EVALUATION_LIMIT: 2, abi.ITERATION_LIMIT: 2, abi.TIME_LIMIT: 2,
                     abi.STALLED: 3}

COUNTERPARTS = {
    "Nelder-Mead": _values_only(_SEARCH_CODES, inner_state=_simplex),
    "Powell": _values_only(_SEARCH_CODES, inner_state=lambda result: {"direc": np.eye(result.x.size)}),
    "COBYLA": _values_only(_COBYLA_CODES, code_at_target=1),
    "COBYQA": _values_only({abi.EVALUATION_LIMIT: 5, abi.ITERATION_LIMIT: 6, abi.TIME_LIMIT: 6,
                            abi.STALLED: -2, abi.INFEASIBLE: -1, abi.UNBOUNDED: -2}, code_at_target=1),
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
