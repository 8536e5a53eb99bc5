"""The Gauss-Newton step at an answer, by which SciPy's relative tolerances ftol and xtol are checked.

The library's tolerance is absolute. With data in large units, rounding alone can keep a perfect fit above it.
"""
from dataclasses import dataclass
from typing import Optional

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import aslinearoperator, lsmr
from scipy.sparse.linalg import norm as sparse_norm

from ._arrays import Array
from ._matrices import Matrix, is_operator
from ._options import DEFAULT_TOLERANCE

_ULPS = 100
_RANK_TOLERANCE = 1e-10
_LSMR_SOLVED = (0, 1, 2, 4, 5)


@dataclass(frozen=True)
class Prospect:
    """What one more step would change."""

    decrease: float  # as a share of the sum of squares
    length: float  # relative to x, with each variable scaled by its column, as in MINPACK


def resolvable(rounding: float) -> float:
    """The least change that can be asked of a stalled solve, whose values have this relative error."""
    return max(DEFAULT_TOLERANCE, _ULPS * rounding)


def lengths(matrix: Matrix, axis: int) -> Array:
    """Of the columns (axis 0) or rows. Those that are zero, or hidden in an operator, count as 1."""
    if is_operator(matrix):
        return np.ones(matrix.shape[1 - axis])
    norms = sparse_norm(matrix, axis=axis) if sparse.issparse(matrix) else np.linalg.norm(matrix, axis=axis)
    return np.where(norms > 0, norms, 1.0)


def prospect(jacobian: Matrix, residuals: Array, x: Array, free: Optional[Array] = None) -> Prospect:
    """`free` is 0 for the variables that are held, and otherwise 1."""
    sizes = lengths(jacobian, 0)
    factors = 1 / sizes if free is None else free / sizes
    if not (np.isfinite(sizes).all() and np.isfinite(residuals).all() and np.isfinite(jacobian @ x).all()):
        return Prospect(np.inf, np.inf)
    if not residuals.any():
        return Prospect(0.0, 0.0)
    if isinstance(jacobian, np.ndarray):
        step = np.linalg.lstsq(jacobian * factors, residuals, rcond=_RANK_TOLERANCE)[0]
    else:
        scaled = aslinearoperator(jacobian) @ aslinearoperator(sparse.diags(factors))
        step, stop, *_ = lsmr(scaled, residuals, atol=_RANK_TOLERANCE, btol=_RANK_TOLERANCE,
                              conlim=1 / _RANK_TOLERANCE, maxiter=10 * x.size)
        if stop not in _LSMR_SOLVED:
            return Prospect(np.inf, np.inf)
    with np.errstate(all="ignore"):
        return Prospect(float(np.linalg.norm(jacobian @ (factors * step)) / np.linalg.norm(residuals)) ** 2,
                        float(np.linalg.norm(step) / np.linalg.norm(factors * sizes**2 * x)))
