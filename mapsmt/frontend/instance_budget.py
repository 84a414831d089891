"""How much of a file to lower now, when it has more instantiations than a run can wait for.

Syntax cannot leave the process that parsed it. So what a ration does not admit comes back as a
`deferred` stub, and a later load of the file may ask for just that.
"""

from __future__ import annotations

import math
import os
from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import NamedTuple

from mapsmt.core.limits import peak_megabytes
from mapsmt.core.span import Span
from mapsmt.core.work import METER, MICROSECONDS


class Function(NamedTuple):
    """One definition in the text, whichever file includes it and however it is instantiated."""

    file: str
    line: int
    name: str


class Instance(NamedTuple):
    function: Function
    name: str


def instance_of(name: str, span: Span) -> Instance:
    bare = name.partition("<")[0].rpartition("::")[2]
    return Instance(Function(os.path.realpath(span.file), span.line, bare), name)


@dataclass(slots=True)
class Ration:
    """Seconds of work on lowering, for one load. An instance that is begun is finished."""

    total: float = math.inf
    each: float = math.inf
    """For each function."""
    megabytes: float = math.inf
    """Past this size of the process, no further instance is begun."""
    only: Collection[Instance] | None = None
    postpones: bool = False
    """Whether no arguments are chosen for the templates of headers, which other files may use."""
    functions: Collection[Function] | None = None
    """If given, the load is for these alone, and the other kernels do not even get stubs."""
    entries: Collection[str] = ()
    """The names whose callers are to be read in other files."""
    spent: defaultdict[Function, float] = field(default_factory=lambda: defaultdict(float))
    _admitted: dict[Instance, bool] = field(default_factory=dict)

    @property
    def key(self) -> object:
        """Equal for two that admit the same."""
        chosen = (each and sorted(each) for each in (self.only, self.functions, self.entries))
        return self.total, self.each, self.postpones, *chosen

    def concerns(self, function: Function) -> bool:
        """Whether any instance of it may be admitted."""
        return self.only is None or any(each.function == function for each in self.only)

    def admits(self, instance: Instance) -> bool:
        """The answer stands, since a load may parse its file several times."""
        if instance not in self._admitted:
            allowed = (
                (self.only is None or instance in self.only)
                and self.spent[instance.function] < self.each
                and sum(self.spent.values()) < self.total
            )
            is_full = allowed and any(self.spent.values()) and peak_megabytes() > self.megabytes
            METER.mishaps += is_full
            self._admitted[instance] = allowed and not is_full
        return self._admitted[instance]

    @contextmanager
    def charging(self, function: Function) -> Iterator[None]:
        start = METER.work
        yield
        self.spent[function] += (METER.work - start + 1) / MICROSECONDS

    @contextmanager
    def in_force(self) -> Iterator[None]:
        token = _CURRENT.set(self)
        try:
            yield
        finally:
            _CURRENT.reset(token)


_CURRENT: ContextVar[Ration] = ContextVar("ration")


def current() -> Ration:
    """The ration in force, or else one with no bounds."""
    return _CURRENT.get(None) or Ration()
