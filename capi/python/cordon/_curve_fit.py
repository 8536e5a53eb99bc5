"""scipy.optimize.curve_fit."""
import functools
import inspect
from collections.abc import Callable
from types import FunctionType
from typing import Any, NamedTuple, Optional

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from . import abi
from ._arrays import Array, real_array, require_finite, vector
from ._complaints import warn
from ._covariance import inverse_gram
from ._fit_losses import is_smooth
from ._leastsq import minpack_fit, minpack_report
from ._limits import Limits
from ._matrices import Matrix, as_matrix, dense, scaled_rows
from ._plain_solves import solve_plainly

_NO_BOUNDS = (-np.inf, np.inf)
_NOT_FOUND = "Optimal parameters not found: "


def curve_fit(f: Callable[..., Any], xdata: Any, ydata: ArrayLike, p0: Optional[ArrayLike] = None,
              sigma: Optional[ArrayLike] = None, absolute_sigma: bool = False,
              check_finite: Optional[bool] = None, bounds: Any = _NO_BOUNDS,
              method: Optional[str] = None, jac: Any = None, *, full_output: bool = False,
              nan_policy: Optional[str] = None, **kwargs: Any) -> tuple[Any, ...]:
    """Fits f(xdata, *parameters) to ydata, with the arguments and the results of scipy.optimize.curve_fit.

    Other keywords are those of `least_squares` and `leastsq`.
    """
    if "args" in kwargs or "kwargs" in kwargs:
        raise ValueError("'args' and 'kwargs' are not supported keyword arguments; f takes only parameters")
    n = _count_parameters(f) if p0 is None else vector("p0", p0).size
    model = _Model.of(f, xdata, ydata, sigma, nan_policy is None if check_finite is None else check_finite,
                      nan_policy)
    if bounds is _NO_BOUNDS and method is None and jac is None and not kwargs and not full_output:
        if (plain := _fit_plainly(model, np.ones(n) if p0 is None else vector("p0", p0), absolute_sigma)):
            return plain
    limits = Limits.from_sides(bounds, n)
    start = _inside(limits) if p0 is None else vector("p0", p0)
    is_minpack = method == "lm" or (method is None and not limits.any())
    m = model.ydata.size
    if is_minpack and 1 < m < n:
        raise TypeError(f"The number of func parameters={n} must not exceed the number of data points={m}")
    if not is_minpack and "maxfev" in kwargs:
        kwargs.setdefault("max_nfev", kwargs.pop("maxfev"))
    if callable(jac):
        jac = functools.partial(model.jacobian, jac, kwargs.pop("col_deriv", False))

    fit = minpack_fit(model.residuals, start, jac, bounds=(limits.lower, limits.upper),
                      method=method or "trf", **kwargs)
    if not fit.success:
        raise RuntimeError(_NOT_FOUND + fit.message)
    is_known = is_smooth(kwargs.get("loss", "linear"))
    covariance = _scaled(inverse_gram(fit.jac, allows_singular=not is_minpack) if is_known else None,
                         fit.cost, fit.fun.size, n, absolute_sigma)  # one number may stand for all of ydata
    if not full_output:
        return fit.x, covariance
    if is_minpack:
        return (fit.x, covariance, *minpack_report(fit))
    return fit.x, covariance, {"nfev": fit.nfev, "fvec": fit.fun}, fit.message, fit.status


def _fit_plainly(model: "_Model", start: Array, absolute_sigma: bool) -> Optional[tuple[Array, Array]]:
    f, xdata, ydata, deviations = model
    if ydata.ndim != 1 or (deviations is not None and deviations.ndim != 1):
        return None
    has_begun = False

    def residuals(parameters: Array) -> Any:
        nonlocal has_begun
        if has_begun:
            misfit = f(xdata, *parameters) - ydata
            return misfit if deviations is None else misfit / deviations
        # Only doubles in the shape of the data need no checks.
        has_begun, values = True, f(xdata, *parameters)
        is_plain = type(values) is np.ndarray and values.dtype == ydata.dtype and values.shape == ydata.shape
        return model.weighted(values - ydata) if is_plain else ()

    if (ending := solve_plainly(residuals, start, is_root=False)) is None:
        return None
    if ending.status != abi.CONVERGED:
        raise RuntimeError(_NOT_FOUND + ending.findings.text("reason"))
    m, n = ydata.size, start.size
    inverse = inverse_gram(ending.findings.array("jacobian", m * n).reshape(m, n))
    return ending.x, _scaled(inverse, ending.findings.real("objective"), m, n, absolute_sigma)


def _scaled(inverse: Optional[Array], cost: float, m: int, n: int, absolute_sigma: bool) -> Array:
    """The covariance, from the inverse of J'J."""
    if inverse is None or (m <= n and not absolute_sigma):
        warn("Covariance of the parameters could not be estimated")
        return np.full((n, n), np.inf)
    return inverse if absolute_sigma else inverse * (2 * cost / (m - n))


def _count_parameters(f: Callable[..., Any]) -> int:
    if isinstance(f, FunctionType) and not f.__dict__:  # a signature takes as long as a small fit
        count = f.__code__.co_argcount
    else:
        kinds = [parameter.kind for parameter in inspect.signature(f).parameters.values()]
        count = sum(kind <= inspect.Parameter.POSITIONAL_OR_KEYWORD for kind in kinds)
    if count < 2:
        raise ValueError("Unable to determine number of fit parameters; give p0")
    return count - 1


def _inside(limits: Limits) -> Array:
    """SciPy's start: the middle of two bounds, 1 away from a single one, and otherwise 1."""
    start = np.ones(limits.size)
    has_lower, has_upper = np.isfinite(limits.lower), np.isfinite(limits.upper)
    start[has_lower] = limits.lower[has_lower] + 1
    start[has_upper] = limits.upper[has_upper] - 1
    both = has_lower & has_upper
    start[both] = (limits.lower[both] + limits.upper[both]) / 2
    return start


class _Model(NamedTuple):
    f: Callable[..., Any]
    xdata: Any
    ydata: Array
    deviations: Optional[Array]  # of each point, or the Cholesky factor of their covariance

    @classmethod
    def of(cls, f: Callable[..., Any], xdata: Any, ydata: Any, sigma: Any, check_finite: bool,
           nan_policy: Optional[str]) -> "_Model":
        if nan_policy not in (None, "raise", "omit"):
            raise ValueError(f"nan_policy must be None, 'raise' or 'omit', but it is {nan_policy!r}")
        y = real_array("ydata", ydata)
        if isinstance(xdata, (list, tuple, np.ndarray)) or nan_policy is not None:  # or it may be any object
            xdata = real_array("xdata", xdata)
            if check_finite:
                require_finite("xdata", xdata)
        if check_finite:
            require_finite("ydata", y)
        if sigma is None and nan_policy is None and y.size > 0:
            return cls(f, xdata, y, None)
        errors = real_array("sigma", 1.0 if sigma is None else sigma)
        errors = np.full(y.size, errors.item()) if errors.size == 1 else errors
        if errors.shape not in ((y.size,), (y.size, y.size)):
            raise ValueError(f"`sigma` has incorrect shape: {errors.shape}, for {y.size} points")
        if nan_policy is not None:
            kept = ~(np.isnan(y) | np.isnan(xdata).reshape(-1, y.size).any(axis=0))
            if nan_policy == "raise" and not kept.all():
                raise ValueError("The input contains nan values")
            xdata, y, errors = xdata[..., kept], y[kept], errors[np.ix_(*[kept] * errors.ndim)]
        if y.size == 0:
            raise ValueError("`ydata` must not be empty!")
        return cls(f, xdata, y, _deviations(errors))

    def residuals(self, parameters: Any) -> Any:
        """Complex for complex steps, and in the precision of f, to which differences are then suited."""
        values = np.asarray(self.f(self.xdata, *parameters))
        if values.dtype.kind not in "fc":
            values = real_array("the result of f", values)
        if values.size != self.ydata.size and 1 not in (values.size, self.ydata.size):
            raise ValueError(f"the result of f has {values.size} entries, but ydata has {self.ydata.size}")
        scaled = self.weighted(values.ravel() - self.ydata.ravel())
        return scaled.astype(values.dtype) if values.dtype == np.float32 else scaled

    def jacobian(self, jac: Callable[..., Any], by_columns: bool, parameters: Array) -> Matrix:
        given, rows = jac(self.xdata, *parameters), self.ydata.size if self.ydata.size > 1 else None
        matrix = as_matrix("the result of jac", np.transpose(given) if by_columns else given, rows,
                           parameters.size)
        if self.deviations is not None and self.deviations.ndim == 1:
            return scaled_rows(np.ones(matrix.shape[0]) / self.deviations, matrix)
        return matrix if self.deviations is None else self.weighted(dense(matrix))

    def weighted(self, rows: Any) -> Any:
        if self.deviations is None:
            return rows
        if self.deviations.ndim == 1:
            return rows / self.deviations
        return linalg.solve_triangular(self.deviations, rows, lower=True, check_finite=False)


def _deviations(sigma: Array) -> Array:
    if sigma.ndim == 1:
        if (unusable := np.isnan(sigma) | (sigma == 0)).any():
            raise ValueError(f"`sigma` must not be 0 or NaN, as entry {unusable.argmax()} is")
        return sigma
    try:
        return np.linalg.cholesky(require_finite("sigma", sigma))
    except np.linalg.LinAlgError:
        raise ValueError("`sigma` must be positive definite.") from None
