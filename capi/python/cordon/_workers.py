"""The argument `workers`, which spreads the points of finite differences."""
import multiprocessing
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from ._arrays import Array
from ._complaints import warn
from ._functions import Differentiable

Mapper = Callable[[Callable[..., Any], list[Array]], Iterable[Any]]


@contextmanager
def parallel_map(workers: Any, function: Differentiable) -> Iterator[Mapper]:
    """From a function like `map`, or a number of processes, where -1 is one for each processor."""
    if workers is None or workers == 1:
        yield map
    elif not function.is_left_to_library:
        warn("workers serves only finite differences whose steps are left to Cordon, and is passed over")
        yield map
    elif callable(workers):
        yield workers
    else:
        with multiprocessing.Pool(None if workers == -1 else workers) as pool:
            yield pool.map
