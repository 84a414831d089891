"""Everything that fixes one run: the threads, the parameters and the inputs."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from mapsmt.core.signature import Axis, Signature
from mapsmt.core.span import Span

Index: TypeAlias = tuple[int, ...]


@dataclass(frozen=True, slots=True)
class ThreadId:
    """A thread's coordinates, one for each axis of the signature, and its locals."""

    thread: Index
    block: Index = ()
    locals: tuple[tuple[str, int], ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Setup:
    parameters: Mapping[str, int] = field(default_factory=dict)
    """Sizes of axes included. One that is left out is the value nearest to 0 in its range."""
    threads: Sequence[ThreadId] | None = None
    """The threads to run; all those of the launch by default."""
    inputs: Mapping[str, Mapping[Index, int]] = field(default_factory=dict)
    """Initial contents by array and index. Bytes are given in values of `Array.unit` bytes, and
    the values of an unknown function under "?name"."""
    fill: Callable[[str, Index], int] | None = None
    """The inputs that are not listed; zero by default."""
    addresses: Mapping[str, int] = field(default_factory=dict)
    """For nullable arrays: 0 for null, or a number whose low bits give the alignment."""
    wrap_signed: bool = False
    """Whether signed overflow wraps. Otherwise its result is undefined."""
    warp_sync: int | None = None
    allow_same_value: bool = False
    steps: int = 1_000_000
    """The budget of each thread."""
    watch: frozenset[Span] | None = None
    """Record only the accesses at these places."""
    strict: bool = False
    """Whether values that the run cannot vouch for are undefined, rather than a guess. A thread is
    stuck when an undefined value reaches a condition or an address."""
    written: frozenset[str] | None = None
    """The arrays that some thread may write; any, by default. A strict run cannot vouch for their
    contents once threads that it does not run could have had an effect."""
    written_at: Mapping[str, frozenset[int]] = field(default_factory=dict)
    """The bytes that may be written, in those arrays for which they are known."""
    signals: Sequence[int] = ()
    """Values to try for a flag that is raised from outside the launch."""
    flags: frozenset[str] = frozenset()
    """The arrays that start at their initialisers, or else at zero, whatever the inputs say."""
    boxes: Mapping[str, int] = field(default_factory=dict)
    """The bytes that a tensor copy is taken to move, by its shared array. That is a guess, so a run
    records only the bytes that any box has, and proves nothing by a barrier that lacks some."""


def parameter_values(signature: Signature, setup: Setup) -> dict[str, int]:
    values = {}
    for variable in signature.parameters:
        value = max(0, variable.low or 0)
        values[variable.name] = value if variable.high is None else min(value, variable.high)
    return values | dict(setup.parameters)


def points(axes: Sequence[Axis], parameters: Mapping[str, int]) -> list[Index]:
    """All coordinates over `axes`, the first axis running fastest."""
    extents = [range(parameters[axis.size]) for axis in reversed(axes)]
    return [point[::-1] for point in itertools.product(*extents)]


def all_threads(signature: Signature, parameters: Mapping[str, int]) -> list[ThreadId]:
    """The whole launch. The first local that reports show as a coordinate numbers the threads."""
    names = {variable.name for variable in signature.locals}
    numbering = [name for name in signature.shown if name in names][:1]
    return [
        ThreadId(thread, block, tuple((name, number) for name in numbering))
        for block in points(signature.blocks, parameters)
        for number, thread in enumerate(points(signature.threads, parameters))
    ]
