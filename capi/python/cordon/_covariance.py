"""The covariance of a fit's parameters, as SciPy defines it: bounds play no part."""
from typing import Optional

import numpy as np

from ._arrays import Array
from ._matrices import Matrix, dense


def inverse_gram(jacobian: Matrix, allows_singular: bool = False) -> Optional[Array]:
    """The inverse of J'J. If that is singular, None or else the pseudo-inverse."""
    matrix = dense(jacobian)
    if not np.isfinite(matrix).all():
        return None
    norms = np.linalg.norm(matrix, axis=0)
    sizes, cutoff = np.where(norms > 0, norms, 1.0), np.finfo(np.float64).eps * max(matrix.shape)
    _, values, vectors = np.linalg.svd(matrix / sizes, full_matrices=False)
    if values.size == sizes.size and values[-1] > cutoff * values[0]:
        root = vectors.T / values / sizes[:, None]
    elif allows_singular:
        root = np.linalg.pinv(matrix, cutoff)
    else:
        return None
    return np.asarray(root @ root.T)
