"""Times small calls of the Python package beside SciPy's, and counts the calls of the user's function."""
import functools
import timeit
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import optimize

import cordon

T = np.linspace(0, 4, 50)
Y = 2.5 * np.exp(-1.3 * T) + 0.5 + 0.05 * np.random.default_rng(0).normal(size=T.size)
ROUNDS, REPEATS = 200, 10


def decay(t: Any, a: float, b: float, c: float) -> Any:
    return a * np.exp(-b * t) + c


def cubic(x: Any) -> Any:
    return [x[0] + 0.5 * (x[0] - x[1])**3 - 1, 0.5 * (x[1] - x[0])**3 + x[1]]


def square(x: Any) -> Any:
    return x**2 - 2


def tridiagonal(x: Any) -> Any:
    return (3 - 2 * x) * x - np.append(0, x[:-1]) - 2 * np.append(x[1:], 0) + 1


def compare(name: str, function: Callable[..., Any], call: Callable[[Any, Any], Any]) -> None:
    """The two take turns, and each keeps its best round, since other work can only slow them."""
    modules, seconds, counts = (optimize, cordon), [np.inf, np.inf], [0, 0]
    for k, module in enumerate(modules):
        def counted(*arguments: Any) -> Any:
            counts[k] += 1
            return function(*arguments)

        call(module, functools.wraps(function)(counted))
    for _ in range(ROUNDS):
        for k, module in enumerate(modules):
            taken = timeit.timeit(lambda: call(module, function), number=REPEATS)
            seconds[k] = min(seconds[k], taken / REPEATS)
    print(f"{name:36}{counts[0]:8}{counts[1]:8}{1e6 * seconds[0]:10.0f}{1e6 * seconds[1]:10.0f}"
          f"{seconds[1] / seconds[0]:8.2f}")


if __name__ == "__main__":
    print(f"{'':36}{'calls':>16}{'microseconds':>20}\n{'':36}   SciPy  Cordon     SciPy    Cordon   ratio")
    compare("curve_fit, 50 points", decay, lambda module, f: module.curve_fit(f, T, Y))
    compare("curve_fit, with p0", decay, lambda module, f: module.curve_fit(f, T, Y, p0=[1, 1, 1]))
    compare("root, 2 equations", cubic, lambda module, f: module.root(f, [0, 0]))
    compare("fsolve, 1 equation", square, lambda module, f: module.fsolve(f, 1.0))
    compare("root by krylov, 1,000 equations", tridiagonal,
            lambda module, f: module.root(f, -np.ones(1000), method="krylov"))
