"""An OptimizeResult with fields that are worked out when they are first read."""
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from scipy.optimize import OptimizeResult


class Deferred(NamedTuple):
    compute: Callable[[], Any]


class LazyResult(OptimizeResult):  # type: ignore[misc]
    """Every way of reading a dictionary's values leads through __getitem__."""

    def __getitem__(self, name: str) -> Any:
        if isinstance(value := super().__getitem__(name), Deferred):
            self[name] = value = value.compute()
        return value

    def __iter__(self) -> Iterator[str]:  # without which dict(result) and **result would pass it by
        return iter(self.keys())

    def _plain(self) -> OptimizeResult:
        return OptimizeResult({name: self[name] for name in self})

    def get(self, name: str, default: Any = None) -> Any:
        return self[name] if name in self else default

    def pop(self, name: str, *default: Any) -> Any:
        self.get(name)
        return super().pop(name, *default)

    def items(self) -> Any:
        return self._plain().items()

    def values(self) -> Any:
        return self._plain().values()

    def copy(self) -> Any:
        return self._plain().copy()

    def __repr__(self) -> str:
        return repr(self._plain())

    def __reduce_ex__(self, protocol: Any) -> Any:
        return OptimizeResult, (self.copy(),)
