"""The caller's `callback`, in each signature that SciPy has."""
import inspect
from collections.abc import Callable
from typing import Any

from scipy.optimize import OptimizeResult

from . import abi
from ._findings import Findings
from ._problem import Problem


def _signature(callback: Callable[..., Any]) -> inspect.Signature:
    try:
        return inspect.signature(callback)
    except ValueError:  # some built-in functions have none
        return inspect.signature(lambda x: None)


def _accepts(signature: inspect.Signature, count: int) -> bool:
    try:
        signature.bind(*[None] * count)
    except TypeError:
        return False
    return True


def watch(problem: Problem, notify: Callable[[Findings, int], Any]) -> None:
    """After each iteration. `notify` ends the solve by a true answer or by StopIteration."""
    def monitor(findings: Findings, iteration: int) -> None:
        try:
            stops = iteration > 0 and notify(findings, iteration)
        except StopIteration:
            stops = True
        if stops:
            problem.halt(abi.STOPPED, "The callback asked to stop.")

    problem.monitors.append(monitor)


def attach_callback(problem: Problem, callback: Any, state: Callable[[Findings, int], OptimizeResult],
                    prefers_state: bool = False) -> None:
    """callback(intermediate_result), callback(x), or callback(x, state), which may return True."""
    if callback is None:
        return
    if not callable(callback):
        raise TypeError(f"callback must be callable, but it is {type(callback).__name__}")
    signature = _signature(callback)
    takes_state = _accepts(signature, 2) and (prefers_state or not _accepts(signature, 1))

    def notify(findings: Findings, iteration: int) -> Any:
        if set(signature.parameters) == {"intermediate_result"}:
            answer = callback(intermediate_result=state(findings, iteration))
            return prefers_state and answer
        if takes_state:
            return callback(findings.array("x"), state(findings, iteration))
        callback(findings.array("x"))
        return False

    watch(problem, notify)
