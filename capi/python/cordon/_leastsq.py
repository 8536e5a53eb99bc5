"""scipy.optimize.leastsq."""
from collections.abc import Callable, Mapping
from typing import Any, Optional

from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from . import _minpack
from ._arrays import vector
from ._complaints import warn
from ._covariance import inverse_gram
from ._functions import bind
from ._least_squares import least_squares

_CODES = {1: 4, 2: 1, 3: 2, 4: 3, 0: 5}  # from the status of least_squares to MINPACK's
_NO_PROGRESS = 7


def minpack_fit(func: Callable[..., Any], x0: ArrayLike, jac: Any = None, *, col_deriv: Any = False,
                maxfev: Optional[int] = 0, epsfcn: Optional[float] = None,
                factor: float = _minpack.DEFAULT_FACTOR, diag: Optional[ArrayLike] = None,
                options: Optional[Mapping[str, Any]] = None, **others: Any) -> OptimizeResult:
    """least_squares, which takes MINPACK's arguments besides its own."""
    start = vector("x0", x0)
    scales, settings = _minpack.region(start, factor, diag)
    for name, value in (("x_scale", scales), ("diff_step", _minpack.relative_step(epsfcn))):
        if value is not None and others.setdefault(name, value) is not value:
            raise ValueError(f"{name} is given twice, by its own name and by MINPACK's")
    return least_squares(func, start, _minpack.by_rows(jac, col_deriv), **others,
                         options={**settings, "max_evaluations": maxfev or None, **(options or {})})


def minpack_report(fit: OptimizeResult) -> tuple[dict[str, Any], str, int]:
    """infodict, mesg and ier."""
    report = {"fvec": fit.fun, "nfev": fit.total_nfev, "njev": fit.njev,
              **_minpack.pivoted_factors(fit.jac, fit.fun)}
    return report, fit.message, _CODES.get(fit.status, _NO_PROGRESS)


def leastsq(func: Callable[..., Any], x0: ArrayLike, args: Any = (),
            Dfun: Optional[Callable[..., Any]] = None, full_output: Any = False, col_deriv: Any = False,
            ftol: float = _minpack.DEFAULT_XTOL, xtol: float = _minpack.DEFAULT_XTOL, gtol: float = 0.0,
            maxfev: int = 0, epsfcn: Optional[float] = None, factor: float = _minpack.DEFAULT_FACTOR,
            diag: Optional[ArrayLike] = None) -> tuple[Any, ...]:
    """Minimizes the squares of func(x, *args), with the arguments and results of SciPy's leastsq."""
    fit = minpack_fit(bind("func", func, args), x0, None if Dfun is None else bind("Dfun", Dfun, args),
                      col_deriv=col_deriv, maxfev=maxfev, epsfcn=epsfcn, factor=factor, diag=diag, ftol=ftol,
                      xtol=xtol, gtol=gtol)
    if full_output:
        return (fit.x, inverse_gram(fit.jac) if fit.success else None, *minpack_report(fit))
    if not fit.success:
        warn(fit.message, RuntimeWarning)
    return fit.x, _CODES.get(fit.status, _NO_PROGRESS)
