"""What the worker needs of a solver, with pySMT's `Solver` as the common ground."""

from __future__ import annotations

import resource
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any

from pysmt.environment import Environment
from pysmt.fnode import FNode

from mapsmt.processes.ending import excerpt
from mapsmt.solving.outcome import SolverError, Status
from mapsmt.solving.specification import OptionValue, Specification

STATUSES: dict[str, Status] = {"sat": "sat", "unsat": "unsat", "unknown": "unknown"}


class Backend(ABC):
    def __init__(self, specification: Specification) -> None:
        self.specification = specification

    def prepare(self) -> None:
        """Do ahead of time what the next query will need."""
        self.limit_memory()

    def close(self) -> None:  # noqa: B027
        """Remove what the runners have left on disk."""

    @abstractmethod
    def open(self, environment: Environment, logic: Any) -> Any:
        """A new pySMT solver, which knows nothing of earlier queries."""

    def limit_work(self, solver: Any, logic: str, seconds: float) -> None:  # noqa: B027
        """For a library that `counts`: have it give up after this much work."""

    def work(self, solver: Any, logic: str) -> float:
        """For a library that `counts`: the work that it has done."""
        return 0.0

    def values(self, solver: Any, symbols: Sequence[FNode]) -> list[int]:
        return [int(solver.get_value(symbol).constant_value()) for symbol in symbols]

    def why_unknown(self, solver: Any) -> str:
        return ""

    @abstractmethod
    def run(self, commands: Sequence[str]) -> list[Status]:
        """Run a script, and return the answer to each `check-sat`."""

    @abstractmethod
    def version(self) -> str: ...

    def limit_memory(self) -> None:
        if megabytes := self.specification.memory_limit:
            set_limit(resource.RLIMIT_DATA, megabytes << 20)

    def textual_options(self) -> dict[str, str]:
        return {name: _spell(value) for name, value in self.specification.options}


def set_limit(kind: int, amount: int) -> None:
    _, ceiling = resource.getrlimit(kind)
    unlimited = ceiling == resource.RLIM_INFINITY
    resource.setrlimit(kind, (amount if unlimited else min(amount, ceiling), ceiling))


def _spell(value: OptionValue) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def status_of(response: str) -> Status:
    if response not in STATUSES:
        raise unexpected(response, "sat, unsat or unknown")
    return STATUSES[response]


def statuses_in(responses: Iterable[str]) -> list[Status]:
    """The answers among all that a solver printed for a script."""
    return [status_of(text) for text in responses if text not in ("", "success", "unsupported")]


def unexpected(response: str, expected: str) -> SolverError:
    if response.lstrip("( ").startswith("error"):
        return SolverError(f"reported {excerpt(response)}")
    return SolverError(f"printed `{excerpt(response)}` in place of {expected}")
