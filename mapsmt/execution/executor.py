"""The executor interface. Each task that is submitted gives exactly one result."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any, Generic, Literal, Self, TypeVar

Item = TypeVar("Item")
Value = TypeVar("Value")


@dataclass(frozen=True, slots=True)
class Failure:
    """Stands for the value of a task that raised, killed its process, or passed its limit."""

    kind: Literal["exception", "crash", "timeout"]
    message: str
    traceback: str = ""


@dataclass(frozen=True, slots=True)
class Result(Generic[Value]):
    index: int
    """The number that `submit` returned; from `map`, the item's position."""
    value: Value | Failure
    seconds: float
    machine: str
    """The host that ran the task and took the time."""


class Executor(ABC):
    """A task, its arguments and its value must pickle, so it is a function of an importable module
    (not of `__main__`) or a `functools.partial` of one. An executor belongs to one thread."""

    def __init__(self) -> None:
        self._submitted = 0
        self.pending = 0
        """How many tasks have not been through `next_result` yet."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def submit(self, function: Callable[..., Any], *arguments: Any, limit: float = math.inf) -> int:
        """Queue a task, to be killed `limit` seconds after it starts. Returns its number."""
        index = self._submitted
        self._enqueue(index, partial(function, *arguments), limit)
        self._submitted += 1
        self.pending += 1
        return index

    def next_result(self) -> Result[Any]:
        """Wait for the next task to end."""
        if not self.pending:
            raise RuntimeError("no task is pending")
        result = self._collect()
        self.pending -= 1
        return result

    def map(
        self,
        function: Callable[[Item], Value],
        items: Iterable[Item],
        *,
        limit: float = math.inf,
        ordered: bool = True,
    ) -> Iterator[Result[Value]]:
        """One result an item, in order or as they arrive. Items are drawn only as room opens."""
        if self.pending:
            raise RuntimeError("other tasks are still pending")
        first, waiting, due = self._submitted, iter(items), 0
        early: dict[int, Result[Value]] = {}
        while True:
            for item in islice(waiting, max(0, self.window() - self.pending)):
                self.submit(function, item, limit=limit)
            if not self.pending:
                return
            result = self.next_result()
            result = replace(result, index=result.index - first)
            early[result.index if ordered else due] = result
            while due in early:
                yield early.pop(due)
                due += 1

    @abstractmethod
    def workers(self) -> int:
        """How many tasks run at once."""

    @abstractmethod
    def window(self) -> int:
        """How many pending tasks keep every worker busy."""

    @abstractmethod
    def close(self) -> None:
        """Drop the pending tasks, and end every process that was started for them."""

    @abstractmethod
    def _enqueue(self, index: int, task: Callable[[], Any], limit: float) -> None: ...

    @abstractmethod
    def _collect(self) -> Result[Any]: ...


def failure_of(error: BaseException) -> Failure:
    import traceback

    trace = "".join(traceback.format_exception(error, limit=-50))
    return Failure("exception", f"{type(error).__name__}: {error}", trace)
