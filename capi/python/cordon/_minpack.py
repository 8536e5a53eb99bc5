"""MINPACK's arguments and outputs, which SciPy has in leastsq, fsolve, root and curve_fit."""
import functools
from typing import Any, Optional

import numpy as np
from scipy import linalg, sparse
from scipy.linalg import lapack
from scipy.optimize import leastsq as scipy_leastsq  # as it is now: its user may replace it with ours

from ._arrays import Array, spread
from ._matrices import Matrix, dense

DEFAULT_XTOL = 1.49012e-8
DEFAULT_FACTOR = 100.0


def by_rows(jac: Any, col_deriv: Any) -> Any:
    return (lambda *arguments: np.transpose(jac(*arguments))) if callable(jac) and col_deriv else jac


def relative_step(epsfcn: Optional[float]) -> Optional[float]:
    """From the relative error of the function."""
    return None if epsfcn is None or epsfcn <= np.finfo(np.float64).eps else float(np.sqrt(epsfcn))


def band_pattern(band: Any, n: int) -> Optional[Matrix]:
    if band is None:
        return None
    below, above = (min(int(width), n - 1) for width in band)
    return sparse.diags([1.0] * (below + above + 1), range(-below, above + 1), (n, n))


def region(x0: Array, factor: float, diag: Any) -> tuple[Optional[Array], dict[str, Any]]:
    """The scales and the options for a first step of at most factor * |diag * x0|."""
    weights = np.ones(x0.size) if diag is None else spread("diag", diag, x0.size)
    if not (factor > 0 and (weights > 0).all()):
        raise ValueError("factor and diag must be positive")
    settings: dict[str, Any] = {}
    if diag is not None or factor != DEFAULT_FACTOR:
        settings["column_scaling"] = "none"
    if factor != DEFAULT_FACTOR:
        settings["initial_radius"] = factor * (np.linalg.norm(weights * x0) or 1.0)
    return None if diag is None else 1 / weights, settings


@functools.lru_cache(maxsize=1)
def _triangle(n: int) -> Any:
    return np.triu(np.ones((n, n), bool))


def hybrid_factors(jacobian: Array, residuals: Array) -> dict[str, Array]:
    """J = Q R as hybrj leaves it: Q', the triangle packed by rows, and Q'f."""
    packed, reflections, *_ = lapack.dgeqrf(jacobian)
    transposed = lapack.dorgqr(packed, reflections)[0].T
    return {"fjac": transposed, "r": packed[_triangle(len(packed))], "qtf": transposed.dot(residuals)}


@functools.cache
def _first_pivot() -> int:
    """SciPy counted from 1 until it rewrote MINPACK in C."""
    return int(scipy_leastsq(lambda x: x, [0.0], full_output=True)[2]["ipvt"][0])


def pivoted_factors(jacobian: Matrix, residuals: Array) -> dict[str, Any]:
    """J P = Q R as lmder leaves it: R' in the first columns of fjac, P as indices, and Q'f."""
    q, r, order = linalg.qr(dense(jacobian), mode="economic", pivoting=True, check_finite=False)
    fjac = np.zeros(jacobian.shape[::-1])
    fjac[:, :len(r)] = r.T
    return {"fjac": fjac, "ipvt": order + _first_pivot(), "qtf": q.T @ residuals}
