"""What a worker keeps warm from one task to the next, such as its solver's process."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from mapsmt.core.options import Options

if TYPE_CHECKING:
    from mapsmt.solving.member import Member
    from mapsmt.solving.portfolio import Portfolio
    from mapsmt.solving.specification import Specification


class _Closable(Protocol):
    def close(self) -> None: ...


Resident = TypeVar("Resident", bound=_Closable)
Value = TypeVar("Value")

_CURRENT: ContextVar[dict[Hashable, Any]] = ContextVar("residents")


class Residents:
    def __init__(self) -> None:
        self._kept: dict[Hashable, Any] = {}

    def run(self, task: Callable[[], Value]) -> Value:
        token = _CURRENT.set(self._kept)
        try:
            return task()
        finally:
            _CURRENT.reset(token)

    def close(self) -> None:
        while self._kept:
            self._kept.popitem()[1].close()


def resident(key: Hashable, start: Callable[[], Resident]) -> Resident:
    """Inside a task: this worker's object for `key`, which `start` makes the first time."""
    kept = _CURRENT.get(None)
    if kept is None:
        raise RuntimeError("only a task of an executor can keep things warm")
    if key not in kept:
        kept[key] = start()
    found: Resident = kept[key]
    return found


def warm_solver(options: Options) -> Portfolio:
    """Inside a task: this worker's solver for `options`. The executor closes it."""
    from mapsmt.solving import open_solver

    key = (os.getcwd(), options.config, options.solver, options.cross_check)
    return resident(key, lambda: open_solver(options))


def warm_member(solver: Specification) -> Member:
    """Inside a task: this worker's process for one solver. The executor closes it."""
    from mapsmt.solving.member import Member

    return resident(solver, lambda: Member(solver))
