"""The options of SciPy's methods of minimize."""
import numbers
from collections.abc import Mapping
from typing import Any, Optional

import numpy as np

from ._arrays import real_array
from ._complaints import ArgumentError, pass_over
from ._options import DEFAULT_TOLERANCE, Options, nonnegative

_SCIPY_GTOL = 1e-5
_CHANGE_TOLERANCES = ("ftol", "xtol", "fatol", "xatol", "xrtol", "barrier_tol", "final_tr_radius")
_RENAMED = {
    "maxiter": "max_iterations", "maxcor": "memory", "catol": "feasibility_tolerance",
    "feasibility_tol": "feasibility_tolerance", "initial_trust_radius": "initial_radius",
    "initial_tr_radius": "initial_radius", "rhobeg": "initial_radius",
    "initial_barrier_parameter": "initial_barrier", "c1": "sufficient_decrease", "c2": "wolfe_curvature",
}
_UNTUNABLE = {
    "norm": np.inf, "maxls": 20, "adaptive": False, "direc": None, "hess_inv0": None,
    "max_trust_radius": 1000, "eta": 0.15, "inexact": True, "subproblem_maxiter": None, "offset": None,
    "mesg_num": None, "maxcgit": -1, "stepmx": 0, "accuracy": 0, "minfev": 0, "rescale": -1,
    "initial_constr_penalty": 1, "initial_barrier_tolerance": 0.1, "factorization_method": None,
    }


class MinimizeOptions:
    """`settings` are for the library, and the other attributes for this package."""

    def __init__(self, given: Optional[Mapping[str, Any]], tol: Optional[float]) -> None:
        options = Options(given)
        options.drop_negative("ftol", "xtol", "gtol")
        self.method = options.take("method")
        self.target = options.take("f_target", -np.inf)
        self.settings = options.take_renamed(_RENAMED)
        if isinstance(self.settings.get("max_iterations"), numbers.Real):
            self.settings["max_iterations"] = max(0, self.settings["max_iterations"])
        self.max_calls = options.take_least("maxfev", "maxfun")
        self.steps = {"absolute_step": options.take("eps"),
                      "relative_step": options.take("finite_diff_rel_step")}
        self.simplex = options.take("initial_simplex")
        self.workers = options.take("workers")
        self.scales = options.take("scale")
        if isinstance(self.scales, bool):  # COBYQA's wish for scales, which Cordon estimates anyway
            self.scales = None
        self.keeps_iterates = bool(options.take("return_all"))
        disp, verbose, iprint = options.take("disp"), options.take("verbose", 0), options.take("iprint", -1)
        self.prints_summary = bool(disp or verbose > 0 or (disp is None and iprint >= 0))
        self.prints_log = self.prints_summary and (verbose > 1 or iprint > 1)
        if (is_sparse := options.take("sparse_jacobian")) is not None:
            self.settings["algebra"] = "sparse" if is_sparse else "dense"

        tol = options.take("tol", tol)
        gtol = options.take_least("gtol", "tolerance")
        if gtol is None and tol is not None:
            gtol = nonnegative("tol", tol)
        # A small change proves nothing, so a tolerance on changes sets the aim, and the gradient decides.
        change = options.take_least(*_CHANGE_TOLERANCES) or None
        aim = min((limit for limit in (gtol, change) if limit is not None), default=DEFAULT_TOLERANCE)
        self.settings["tolerance"] = aim if gtol is not None else min(aim, _SCIPY_GTOL)
        self.settings.update(options.take_rest(_UNTUNABLE))

    def start(self, x0: Any) -> Any:
        """A simplex takes the place of x0, as in SciPy."""
        if self.simplex is None:
            return x0
        corners, n = real_array("initial_simplex", self.simplex), np.size(x0)
        if corners.shape != (n + 1, n):
            raise ArgumentError(f"initial_simplex has the shape {corners.shape}, but must have {(n + 1, n)}")
        pass_over(["all of initial_simplex but its first point"])
        return corners[0]
