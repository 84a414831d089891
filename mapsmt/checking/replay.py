"""Run a witness on the interpreter. Only what a run shows is proven.

Where the accesses are exact, data cannot matter (the paper's Theorem 1), so the two threads run
alone, and any guess will do for what they cannot know. Otherwise the run is strict: it stops at a
value that it cannot vouch for, and is then repeated with the threads' whole blocks.
"""

from __future__ import annotations

import math
import struct
import time
import zlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TypeAlias, TypeVar

from mapsmt.checking.subject import Subject
from mapsmt.checking.witness import Witness
from mapsmt.core.kernel import Kernel
from mapsmt.core.span import Span
from mapsmt.interpreter import Ending, Execution, Setup, ThreadId, run
from mapsmt.interpreter.setup import Index, points

Found = TypeVar("Found")
Fill: TypeAlias = Callable[[str, Index], int]

_STEPS = (20_000, 500_000)
_BLOCK_STEPS = 2_000_000
_MAX_THREADS = 4096
_SHARE = 0.3
"""Once runs have taken this share of the time limit, only the cheapest is tried."""


def _scattered(name: str, index: Index) -> int:
    return zlib.crc32(f"{name}{index}".encode(errors="replace"))


def _float(value: float) -> int:
    return int(struct.unpack("<I", struct.pack("<f", value))[0])


# Inputs that the model leaves open are zero. If that shows nothing, these are tried: they get past
# divisions by data, comparisons of floats, and writes of the same value.
_FILLS: tuple[Fill, ...] = (
    lambda name, index: 1 + _scattered(name, index) % 7,
    lambda name, index: _float(0.5 + _scattered(name, index) % 1024 / 64),
    lambda _, __: 1,
)


class Replayer:
    def __init__(self, subject: Subject) -> None:
        self._subject = subject
        self._spent = 0.0
        self.outgrown = False
        """Whether the last witness ran out of steps, and did nothing else to contradict its
        model."""

    def prove(
        self,
        witness: Witness,
        exact: bool,
        watch: frozenset[Span],
        look: Callable[[Execution], Found | None],
    ) -> Found | None:
        """The first thing that `look` finds in a run of `witness`."""
        self.outgrown = False
        for execution in self._executions(witness, exact, watch):
            if not execution.broken and (found := look(execution)) is not None:
                return found
        return None

    def _executions(
        self, witness: Witness, exact: bool, watch: frozenset[Span]
    ) -> Iterator[Execution]:
        has_data = isinstance(self._subject.program, Kernel)
        setup = replace(witness.setup, watch=watch, strict=has_data and not exact)
        for fill in (None, *(_FILLS if has_data else ())):
            setup = replace(setup, fill=fill)
            endings: set[Ending | None] = set()
            for steps in _STEPS:
                if (fill or endings) and self._weary:
                    return
                execution = self._run(replace(setup, steps=steps))
                yield execution
                endings = {trace.ending for trace in execution.traces}
                if Ending.EXHAUSTED not in endings or fill:
                    break
            if fill is None:
                stopped = {Ending.BLOCKED, Ending.STUCK} & endings or execution.divergences
                self.outgrown = Ending.EXHAUSTED in endings and not (stopped or execution.broken)
            if exact and not {Ending.BLOCKED, Ending.STUCK} & endings:
                return
            if has_data and not self._weary and (whole := self._blocks(setup, witness)):
                yield self._run(whole)

    @property
    def _weary(self) -> bool:
        return self._spent > _SHARE * self._subject.deadline.seconds

    def _blocks(self, setup: Setup, witness: Witness) -> Setup | None:
        signature = self._subject.program.signature
        blocks = list(dict.fromkeys(thread.block for thread in witness.threads))
        count = len(blocks) * math.prod(setup.parameters[axis.size] for axis in signature.threads)
        if count > _MAX_THREADS or signature.locals or (count <= 2 and setup.strict):
            return None
        inside = points(signature.threads, setup.parameters)
        threads = [ThreadId(thread, block) for block in blocks for thread in inside]
        return replace(setup, threads=threads, strict=True, steps=_BLOCK_STEPS // count)

    def _run(self, setup: Setup) -> Execution:
        start = time.monotonic()
        execution = run(self._subject.program, setup, self._subject.deadline)
        self._spent += time.monotonic() - start
        return execution
