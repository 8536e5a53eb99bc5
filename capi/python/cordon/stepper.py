"""Solving without callbacks: the caller's own loop computes what the solver asks for."""
import contextlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from . import abi
from ._arrays import Array, pointer, vector
from ._calls import text
from ._findings import Findings
from ._functions import Domain
from ._handles import Handle
from ._limits import Limits
from ._linear_rows import LinearRows, named_constraints
from ._matrices import Layout, Matrix, as_matrix
from ._solver_calls import Reader, SolverCalls, shared_parameters

Sides = Optional[tuple[ArrayLike, ArrayLike]]

_CODES = {name.removeprefix("REQUEST_").lower(): code for name, code in vars(abi).items()
          if name.startswith("REQUEST_")}
_KINDS = {code: kind for kind, code in _CODES.items()}


class Request:
    """`kind` is one of the stepper's requests, at the point `x`; a batch has a row of `x` for each point.

    A product has `v`, and that of a Jacobian `transposed`. A Hessian has `objective_weight` and `weights`.
    `parts` names the values that each point of a batch needs, in order.
    """

    def __init__(self, findings: Findings, layouts: Mapping[str, Layout]) -> None:
        self.kind = _KINDS[findings.integer("request")]
        self.x = findings.array("x")
        self._count, self._layout = findings.integer("count"), layouts.get(self.kind)
        self._answer: Optional[tuple[int, Array]] = None
        if self.kind == "batch":
            self.x = self.x.reshape(findings.integer("points"), -1)
            self.parts = [part for part in ("objective", "residuals", "constraints")
                          if findings.integer(part.rstrip("s") + "_count") > 0]
        if self.kind.endswith(("product", "preconditioner")):
            self.v = findings.array("v")
        if self.kind.endswith("jacobian_product"):
            self.transposed = bool(findings.integer("transposed"))
        if "hessian" in self.kind:
            self.objective_weight, self.weights = findings.real("objective_weight"), findings.array("weights")

    def reply(self, *values: Any) -> None:
        """A number, an array or a matrix; or the value and the gradient. NaN means that there is none."""
        if self._layout is None:
            joined = np.concatenate([np.empty(0), *(vector("the reply", part) for part in values)])
        else:
            joined = self._entries(self._layout, *values)
        self._answer = abi.OK, vector(f"the reply to {self.kind}", joined, self._count)

    def stop(self) -> None:
        """Ends the solve with the best point so far."""
        self._answer = abi.STOP, np.empty(0)

    def _entries(self, layout: Layout, matrix: Matrix) -> Array:
        entries = layout.values(as_matrix(f"the reply to {self.kind}", matrix, *layout.shape))
        if entries is None:
            raise ValueError(f"the reply to {self.kind} has an entry outside its sparsity")
        return entries


class Stepper(SolverCalls):
    """As a `Solver`, but each call gives an iterator of requests, after which `result` holds its answer.

    `requests` names the functions that the caller supplies, such as ["residuals", "residual_jacobian"];
    cordon.h lists them. `residuals` is their number, and `limits` the lower and upper ones of the nonlinear
    constraints. `constraints` are linear. `sparsity` maps the name of a matrix to its pattern, if it has one.
    """

    def __init__(self, x0: ArrayLike, requests: Sequence[str], *, residuals: int = 0, loss: str = "squares",
                 f_scale: float = 1.0, bounds: Any = None, limits: Sides = None,
                 constraints: Any = (), sparsity: Optional[Mapping[str, Matrix]] = None,
                 parameters: Optional[Array] = None, options: Optional[Mapping[str, Any]] = None) -> None:
        kinds = {requests} if isinstance(requests, str) else set(requests)
        if not kinds or kinds - _CODES.keys():
            raise ValueError(f"requests must be some of {', '.join(_CODES)}, but they are {requests!r}")
        domain = Domain.of(x0, Limits.from_pairs, bounds)
        self.result: Optional[OptimizeResult] = None
        self._problem = Handle.create("problem", domain.n)
        self._problem.call("set_requests", sum(_CODES[kind] for kind in kinds))
        self._problem.call("set_bounds", *domain.bounds.arguments())
        if residuals != 0:
            self._problem.connect("set_residuals", residuals, abi.array_fn(0))
            self._problem.call("set_loss", text("loss", loss), f_scale)
        self._rows = 0 if limits is None else max(np.size(limits[0]), np.size(limits[1]))
        self._pose_rows(limits, constraints, domain.n)
        heights = {"hessian": domain.n, "residual_hessian": domain.n, "lagrangian_hessian": domain.n,
                   "residual_jacobian": residuals, "constraint_jacobian": self._rows}
        patterns = dict(sparsity or {})
        self._layouts = {kind: self._lay_out(kind, patterns.pop(kind, None), height, domain.n)
                         for kind, height in heights.items() if kind in kinds or kind in patterns}
        if patterns:
            raise ValueError(f"sparsity names {', '.join(patterns)}; the matrices are {', '.join(heights)}")
        super().__init__(self._problem, domain.start, residuals, options or {}, shared_parameters(parameters))

    def set_constraints(self, limits: Sides = None, constraints: Any = ()) -> None:
        """New limits for the nonlinear constraints, or new linear ones."""
        self._pose_rows(limits, constraints, self._x.size)
        self._update()

    def _pose_rows(self, limits: Sides, constraints: Any, n: int) -> None:
        if limits is not None:
            sides = Limits.between("limits", *limits, self._rows)
            self._problem.connect("set_constraints", self._rows, *sides.arguments(), abi.array_fn(0))
        if linear := [LinearRows.of(name, given, n) for name, given in named_constraints(constraints)]:
            self._problem.call("set_linear_constraints", *LinearRows.joined(linear).arguments())

    def _lay_out(self, kind: str, pattern: Optional[Matrix], height: int, n: int) -> Layout:
        shape = height, n
        example = np.broadcast_to(0.0, shape) if pattern is None else as_matrix(kind, pattern, *shape)
        layout = Layout(example, is_symmetric=kind.endswith("hessian"))
        null = abi.SIGNATURES[f"cordon_problem_set_{kind}"][-2](0)
        self._problem.connect(f"set_{kind}", *layout.arguments(), null)
        return layout

    def _run(self, name: str, arguments: list[Any], read: Reader) -> Iterator[Request]:
        status, findings = self._call(name, *arguments)
        self.result = None
        return _Requests(self, status, findings, read)


class _Requests(Iterator[Request]):
    """If it is dropped before its end, it stops the work, so that the stepper can begin another."""

    def __init__(self, stepper: Stepper, status: int, findings: Findings, read: Reader) -> None:
        self._stepper, self._status, self._findings, self._read = stepper, status, findings, read
        self._request: Optional[Request] = None

    def __next__(self) -> Request:
        if self._request is not None:
            if self._request._answer is None:
                raise RuntimeError(f"the request for {self._request.kind} has had no reply")
            self._send(*self._request._answer)
        if self._status == abi.PENDING:
            self._request = Request(self._findings, self._stepper._layouts)
            return self._request
        self._finish()
        raise StopIteration

    def __del__(self) -> None:
        if self._status == abi.PENDING:
            with contextlib.suppress(ValueError):  # which is how an analysis stops
                self._send(abi.STOP, np.empty(0))
                self._finish()

    def _send(self, code: int, values: Array) -> None:
        self._request, self._status = None, abi.ERROR_CALLBACK  # and so it stays if the work fails
        self._status, self._findings = self._stepper._call("reply", code, values.size, pointer(values))

    def _finish(self) -> None:
        if self._status >= 0:
            self._status, self._stepper.result = abi.ERROR_CALLBACK, self._read(self._findings)
