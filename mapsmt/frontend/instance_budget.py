"""How much of a file to lower now, when it has more instantiations than a run can wait for.

Syntax cannot leave the process that parsed it. So what a ration does not admit comes back as a
`deferred` stub, and a later load of the file may ask for just that.
"""

from __future__ import annotations

import functools
import itertools
import math
import os
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import NamedTuple

from mapsmt.core.limits import peak_megabytes
from mapsmt.core.span import Span
from mapsmt.core.work import METER, MICROSECONDS

_MOST_PICKED = 64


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


@functools.lru_cache(maxsize=4096)
def argument_pairs(name: str) -> frozenset[object]:
    return frozenset(itertools.combinations(enumerate(name.split(",")[:16]), 2))


def most_telling_first(instances: Sequence[Instance]) -> list[int]:
    """Their indices. Every function has its first before any has its second, and those of one
    function go by how many pairs of template arguments they add."""
    of_function: defaultdict[Function, list[int]] = defaultdict(list)
    for index, instance in enumerate(instances):
        of_function[instance.function].append(index)
    ranks: dict[int, int] = {}
    for indices in of_function.values():
        new = {index: argument_pairs(instances[index].name) for index in indices}
        order: list[int] = []
        while any(new.values()) and len(order) < _MOST_PICKED:
            order.append(max(new, key=lambda index: len(new[index])))
            taken = new.pop(order[-1])
            new = {index: pairs - taken for index, pairs in new.items()}
        ranks.update(zip((*order, *new), itertools.count()))
    return sorted(range(len(instances)), key=ranks.__getitem__)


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
    reading: float = math.inf
    """For the builds and architectures. Those that it does not reach are left for a later load."""
    start: int = 0
    end: int | None = None
    """The numbers of the first of those to read, and of the first not to. A load sets `end` if it
    stops early."""
    spent: defaultdict[Function, float] = field(default_factory=lambda: defaultdict(float))
    _began: int = 0
    _number: int = -1
    _once: float | None = None
    """What the first reading spent on lowering, which is no reason to stop."""
    _admitted: dict[Instance, bool] = field(default_factory=dict)
    _charged: set[Instance] = field(default_factory=set)

    @property
    def key(self) -> object:
        """Equal for two that admit the same."""
        chosen = (each and sorted(each) for each in (self.only, self.functions, self.entries))
        return self.total, self.each, self.postpones, self.reading, self.start, self.end, *chosen

    @property
    def seconds(self) -> float:
        """Of work, since it came into force."""
        return (METER.work - self._began) / MICROSECONDS

    def begin_file(self) -> None:
        self._number = -1

    def takes_next(self, may_stop: Callable[[], bool]) -> bool:
        """Whether to read the file under its next build and architecture."""
        self._number += 1
        if self._number > self.start and self.end is None:
            self._once = sum(self.spent.values()) if self._once is None else self._once
            if self.seconds - self._once > self.reading and may_stop():
                self.end = self._number
        return self.start <= self._number and (self.end is None or self._number < self.end)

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

    def charge(self, instance: Instance, work: int, is_idle: bool) -> None:
        """An instance that has done nothing yet, as under an architecture that it is not written
        for, shows nothing of its cost. So it must be admitted anew."""
        if is_idle and instance not in self._charged:
            del self._admitted[instance]
        else:
            self._charged.add(instance)
            self.spent[instance.function] += (work + 1) / MICROSECONDS

    @contextmanager
    def in_force(self) -> Iterator[None]:
        token, self._began = _CURRENT.set(self), METER.work
        try:
            yield
        finally:
            _CURRENT.reset(token)


_CURRENT: ContextVar[Ration] = ContextVar("ration")


def current() -> Ration:
    """The ration in force, or else one with no bounds."""
    return _CURRENT.get(None) or Ration()
