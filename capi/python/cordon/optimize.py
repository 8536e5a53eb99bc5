"""Stands in for scipy.optimize. A name that is not listed here is SciPy's own."""
from typing import Any

import scipy.optimize
from scipy.optimize import (BFGS, SR1, Bounds, HessianUpdateStrategy, LinearConstraint, NonlinearConstraint,
                            OptimizeResult, OptimizeWarning, approx_fprime, check_grad, rosen, rosen_der,
                            rosen_hess, rosen_hess_prod)

from ._curve_fit import curve_fit
from ._least_squares import least_squares
from ._leastsq import leastsq
from ._minimize import minimize, scipy_method
from ._root import fsolve, root

__all__ = [
    "BFGS", "SR1", "Bounds", "HessianUpdateStrategy", "LinearConstraint", "NonlinearConstraint",
    "OptimizeResult", "OptimizeWarning", "approx_fprime", "check_grad", "curve_fit", "fsolve",
    "least_squares", "leastsq", "minimize", "root", "rosen", "rosen_der", "rosen_hess", "rosen_hess_prod",
    "scipy_method",
]


def __getattr__(name: str) -> Any:
    if name not in scipy.optimize.__all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(scipy.optimize, name)
