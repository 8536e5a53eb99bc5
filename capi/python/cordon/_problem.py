"""Hands Python functions to a `cordon_problem`, and solves it."""
import ctypes
import numbers
from collections.abc import Callable, Mapping
from typing import Any, NoReturn, Optional

import numpy as np

from . import abi
from ._arrays import Array, copied, pointer, require_finite, spread, vector, view
from ._calls import Stop, call, text
from ._findings import Ending, Findings
from ._functions import Domain
from ._handles import Handle
from ._matrices import Layout, Matrix, is_operator

Monitor = Callable[[Findings, int], None]  # takes the number of the iteration, which is 0 at the start
Stencil = Callable[[list[Array]], list[Array]]  # from points to the values at each

_ALWAYS_DENSE = 2_500  # entries
_AFFORDABLY_DENSE = 4_000_000
_RESTARTS_BEFORE_DENSE = 3
_BUDGETS = {"max_iterations": ("iterations", 0), "max_evaluations": ("evaluations", 1),
            "max_seconds": ("seconds", 0)}  # the finding that each limits, and its least value


class Problem:
    """A problem for one solve, or for a solver handle.

    The library needs a sparse pattern in advance, but SciPy's matrices drop their zeros, so an entry may
    first appear far from the start. The pattern is then widened, and the solve goes on from its best point.
    """

    def __init__(self, domain: Domain) -> None:
        self.domain = domain
        self.handle = Handle.create("problem", domain.n)
        self.monitors: list[Monitor] = []
        self.prints_log = False
        self._halted: Optional[tuple[int, str]] = None
        self._widened: list[Callable[[], None]] = []
        self._restarts = 0
        self._iterations = 0  # before the last restart
        if domain.bounds.any():
            self.handle.call("set_bounds", *domain.bounds.arguments())

    def set_scales(self, name: str, scales: Any) -> None:
        sizes = require_finite(name, spread(name, scales, self.domain.n))
        if (sizes <= 0).any():
            raise ValueError(f"{name} must be positive, but it has the entry {sizes.min()}")
        self.handle.call("set_scales", pointer(sizes))

    def set_matrix(self, setter: str, example: Matrix, compute: Callable[..., Matrix],
                   is_symmetric: bool = False) -> None:
        """`compute` takes the arguments of the setter's callback, up to the count of values."""
        layout = Layout(example, is_symmetric)

        def connect() -> None:
            keeps_growing = self._restarts > _RESTARTS_BEFORE_DENSE
            if layout.area <= (_AFFORDABLY_DENSE if keeps_growing else _ALWAYS_DENSE):
                layout.make_dense()
            self.handle.connect(setter, *layout.arguments(), fill)

        def fill(*arguments: Any) -> None:
            *given, count, out = arguments
            matrix = compute(*given)
            values = None if self._widened else layout.values(matrix)
            if values is None:
                layout.include(matrix)
                self._widened.append(connect)
                raise Stop
            view(out, count)[:] = values

        connect()

    def set_jacobian(self, setter: str, jacobian: Callable[[Array], Matrix]) -> None:
        def multiply(n: int, x: Any, m: int, transposed: int, v: Any, out: Any) -> None:
            matrix = jacobian(copied(x, n))
            product, size = (matrix.T @ copied(v, m), n) if transposed else (matrix @ copied(v, n), m)
            view(out, size)[:] = vector("the product with the Jacobian", product, size)

        example = jacobian(self.domain.start)
        if is_operator(example):
            self.handle.connect(setter + "_product", multiply)
        else:
            self.set_matrix(setter, example, lambda n, x: jacobian(copied(x, n)))

    def set_pattern(self, setter: str, sparsity: Matrix) -> None:
        """Asks for coloured differences."""
        self.handle.connect(setter, *Layout(sparsity).arguments(), abi.array_fn(0))

    def set_batch(self, objective: Optional[Stencil] = None, residuals: Optional[Stencil] = None,
                  constraints: Optional[Stencil] = None) -> None:
        """These then get the points of the library's differences, and the other callbacks do not."""
        def evaluate(n: int, count: int, x: Any, f: Any, m: int, r: Any, rows: int, c: Any,
                     codes: Any) -> None:
            for stencil, out, size in ((objective, f, 1), (residuals, r, m), (constraints, c, rows)):
                if stencil is not None and out:
                    points = list(copied(x, count * n).reshape(count, n))
                    np.concatenate(stencil(points), out=view(out, count * size))

        self.handle.connect("set_batch", evaluate)

    def halt(self, status: int, reason: str) -> NoReturn:
        """Ends the solve from inside a callback."""
        self._halted = status, reason
        raise Stop

    def halt_at_limit(self, count: int, limit: Optional[float]) -> None:
        if limit is not None and count >= limit:
            self.halt(abi.EVALUATION_LIMIT, f"The limit of {limit:g} evaluations was reached.")

    def solve(self, settings: Mapping[str, Any]) -> Optional[Ending]:
        """None if a function or a first derivative has no value at the start."""
        try:
            options = make_options(settings, self._monitor if self.monitors else None, self.prints_log)
            return self._solve(options)
        finally:
            # The callbacks point back here, and would keep the caller's data until the next collection.
            del self.handle, self.monitors, self._widened

    def _solve(self, options: Handle) -> Optional[Ending]:
        x = self.domain.start.copy()
        while True:
            result = Handle("result")
            status = call("cordon_solve", self.handle.pointer, options.pointer, pointer(x),
                          ctypes.byref(result.pointer), expected=abi.ERROR_START)
            if status == abi.ERROR_START:
                return None
            findings = Findings(result.pointer, result)
            self._iterations += findings.integer("iterations")
            if self._halted or not self._widened:
                status, reason = self._halted or (status, findings.text("reason"))
                return Ending(findings, status, reason, self._iterations, x)
            self.widen()
            _deduct(options, findings)

    def widen(self) -> bool:
        """Takes in the patterns that have grown, and so have stopped the library. False if none has."""
        if not self._widened:
            return False
        self._restarts += 1
        while self._widened:
            self._widened.pop()()
        return True

    def _monitor(self, so_far: Any) -> None:
        findings = Findings(so_far)
        iteration = findings.integer("iterations")
        if iteration > 0 or self._restarts == 0:
            for monitor in self.monitors:
                monitor(findings, self._iterations + iteration)


def _as_text(name: str, value: Any) -> bytes:
    if isinstance(value, (bool, np.bool_)):
        value = str(bool(value))
    elif isinstance(value, numbers.Real):
        number = float(value)
        value = str(int(number) if number.is_integer() and abs(number) < 2.0**63 else number)
    return text(f"the option {name}", value)


def make_options(settings: Mapping[str, Any], monitor: Optional[Callable[..., None]] = None,
                 prints_log: bool = False) -> Handle:
    options = Handle.create("options")
    for name, value in settings.items():
        options.call("set", text("the name of an option", name), _as_text(name, value))
    if monitor is not None:
        options.connect("set_monitor", monitor)
    if prints_log:
        options.connect("set_log", lambda line: print(line.decode()))
    return options


def _deduct(options: Handle, spent: Findings) -> None:
    for name, (finding, least) in _BUDGETS.items():
        budget = ctypes.c_double()
        options.call("get_real", name.encode(), ctypes.byref(budget))
        options.call("set", name.encode(), _as_text(name, max(least, budget.value - spent.real(finding))))
