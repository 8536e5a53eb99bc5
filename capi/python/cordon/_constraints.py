"""SciPy's constraints, as objects or dictionaries."""
from dataclasses import dataclass
from typing import Any, Union

import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint, NonlinearConstraint

from ._arrays import Array, split, spread, view
from ._complaints import warn
from ._findings import Findings
from ._functions import Differentiable, Domain, bind
from ._limits import Limits
from ._linear_rows import LinearRows, named_constraints
from ._matrices import Matrix, stacked
from ._problem import Problem

_UPPER_LIMITS = {"eq": 0.0, "ineq": np.inf}
_ROUNDING = 4 * np.finfo(np.float64).eps


@dataclass(frozen=True)
class NonlinearRows:
    name: str
    function: Differentiable
    limits: Limits
    hess: Any = None


Rows = Union[LinearRows, NonlinearRows]


def _from_dictionary(name: str, given: dict[str, Any], domain: Domain,
                     steps: dict[str, Any]) -> NonlinearRows:
    for key in given.keys() - {"type", "fun", "jac", "args"}:
        warn(f"{name} has the key {key!r}, which is passed over; the keys are type, fun, jac and args")
    kind = str(given.get("type")).lower()
    if kind not in _UPPER_LIMITS:
        raise ValueError(f"the type of {name} must be 'eq' or 'ineq', but it is {given.get('type')!r}")
    args, jac = given.get("args", ()), given.get("jac")
    args = tuple(args) if np.iterable(args) else (args,)
    function = Differentiable(bind(f"fun of {name}", given.get("fun"), args),
                              bind("jac", jac, args) if callable(jac) else jac, domain, owner=f" of {name}",
                              **steps)
    return NonlinearRows(name, function, Limits.between(name, 0.0, _UPPER_LIMITS[kind], function.size))


def _from_object(name: str, given: Any, domain: Domain) -> NonlinearRows:
    function = Differentiable(bind(f"fun of {name}", given.fun), given.jac, domain, owner=f" of {name}",
                              relative_step=given.finite_diff_rel_step,
                              sparsity=given.finite_diff_jac_sparsity)
    return NonlinearRows(name, function, Limits.between(name, given.lb, given.ub, function.size), given.hess)


def _values(rows: Rows, x: Array) -> Array:
    return np.asarray(rows.matrix @ x) if isinstance(rows, LinearRows) else rows.function.values(x)


def _pattern(function: Differentiable) -> Matrix:
    given = function.differences.sparsity
    return sparse.csr_matrix(np.ones((function.size, function.domain.n))) if given is None else given


class Constraints:
    """In the caller's order. `steps` are those of the objective's differences, which dictionaries share."""

    def __init__(self, constraints: Any, domain: Domain, steps: dict[str, Any]) -> None:
        self.parts: list[Rows] = []
        self._kept: list[tuple[Rows, Any]] = []
        for name, given in named_constraints(constraints):
            if isinstance(given, dict):
                self.parts.append(_from_dictionary(name, given, domain, steps))
                continue
            if not isinstance(given, (LinearConstraint, NonlinearConstraint)):
                raise TypeError(f"{name} must be a LinearConstraint, a NonlinearConstraint or a dictionary, "
                                f"but it is {type(given).__name__}")
            is_linear = isinstance(given, LinearConstraint)
            self.parts.append(LinearRows.of(name, given, domain.n) if is_linear else
                              _from_object(name, given, domain))
            self._keep(name, self.parts[-1], given.keep_feasible, domain.start)
        self.linear = [rows for rows in self.parts if isinstance(rows, LinearRows)]
        self.nonlinear = [rows for rows in self.parts if isinstance(rows, NonlinearRows)]

    @property
    def keeps_feasible(self) -> bool:
        return bool(self._kept)

    def admit(self, x: Array) -> bool:
        """Whether x meets the inequalities that have keep_feasible, to within rounding."""
        for rows, kept in self._kept:
            values = _values(rows, x)
            slack = _ROUNDING * (abs(rows.matrix) @ abs(x)) if isinstance(rows, LinearRows) else 0.0
            holds = (rows.limits.lower - slack <= values) & (values <= rows.limits.upper + slack)
            if not holds[kept].all():
                return False
        return True

    def attach(self, problem: Problem) -> None:
        if self.linear:
            problem.handle.call("set_linear_constraints", *LinearRows.joined(self.linear).arguments())
        functions = [rows.function for rows in self.nonlinear if rows.limits.size > 0]
        if not functions:
            return

        def values(n: int, x: Any, m: int, out: Any) -> None:
            np.concatenate([function.values(view(x, n)) for function in functions], out=view(out, m))

        limits = Limits.joined([rows.limits for rows in self.nonlinear])
        problem.handle.connect("set_constraints", limits.size, *limits.arguments(), values)
        if not all(function.is_left_to_library for function in functions):
            problem.set_jacobian("set_constraint_jacobian",
                                 lambda x: stacked([function.jacobian(x) for function in functions]))
        elif any(function.differences.sparsity is not None for function in functions):
            problem.set_pattern("set_constraint_jacobian", stacked(list(map(_pattern, functions))))

    def evaluate_all(self, points: list[Array]) -> list[Array]:
        """The values of all nonlinear rows, at each point."""
        parts = [rows.function.evaluate_all([x.copy() for x in points]) for rows in self.nonlinear]
        return [np.concatenate(values) for values in zip(*parts)]

    def in_order(self, findings: Findings, of_linear: str, of_nonlinear: str) -> list[Array]:
        """Two findings, as an array for each of the caller's constraints."""
        linear = iter(split(findings.array(of_linear), [rows.limits.size for rows in self.linear]))
        nonlinear = iter(split(findings.array(of_nonlinear), [rows.limits.size for rows in self.nonlinear]))
        return [next(linear if isinstance(rows, LinearRows) else nonlinear) for rows in self.parts]

    def for_slsqp(self, multipliers: list[Array]) -> Array:
        """In SLSQP's order and signs: equalities, and then each finite side of an inequality as c >= 0."""
        equalities, inequalities, of_mixed = [np.empty(0)], list[Array](), list[Array]()
        for rows, v in zip(self.parts, multipliers):
            lower, upper = rows.limits.lower, rows.limits.upper
            equalities.append(-v[lower == upper])
            sides = [np.maximum(0, sign * v)[np.isfinite(limit) & (lower < upper)]
                     for sign, limit in ((-1, lower), (1, upper))]
            (of_mixed if equalities[-1].size else inequalities).extend(sides)
        return np.concatenate(equalities + inequalities + of_mixed)

    def jacobians(self, x: Array) -> list[Matrix]:
        return [rows.matrix if isinstance(rows, LinearRows) else rows.function.jacobian(x)
                for rows in self.parts]

    def _keep(self, name: str, rows: Rows, flags: Any, start: Array) -> None:
        kept = spread(f"keep_feasible of {name}", flags, rows.limits.size) != 0
        kept &= rows.limits.lower < rows.limits.upper  # as in SciPy, it has no effect on equalities
        if kept.any():
            self._kept.append((rows, kept))
            if not self.admit(start):
                raise ValueError(f"x0 violates {name}, which has keep_feasible")
