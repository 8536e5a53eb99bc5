"""The covariance of a fit's parameters, as SciPy defines it: bounds play no part."""
from typing import Optional

import numpy as np
from scipy.linalg import lapack

from ._arrays import Array
from ._matrices import Matrix, dense

_EPSILON = float(np.finfo(np.float64).eps)


def inverse_gram(jacobian: Matrix, allows_singular: bool = False) -> Optional[Array]:
    """The inverse of J'J. If that is singular, None or else the pseudo-inverse."""
    matrix = dense(jacobian)
    norms = np.hypot.reduce(matrix, initial=0.0)
    if not np.isfinite(norms.sum()):
        return None
    sizes, cutoff = norms + (norms == 0), _EPSILON * max(matrix.shape)
    _, values, vectors, failure = lapack.dgesdd(matrix / sizes, full_matrices=False)
    if not failure and values.size == sizes.size and values[-1] > cutoff * values[0]:
        root = vectors.T / values / sizes[:, None]
    elif allows_singular:
        root = np.linalg.pinv(matrix, cutoff)
    else:
        return None
    return np.asarray(root.dot(root.T))
