"""Run a witness on the interpreter. Only what a run shows is proven.

Where the accesses are exact, data cannot matter (the paper's Theorem 1), so the two threads run
alone, and any guess will do for what they cannot know. Otherwise the run is strict: it stops at a
value that it cannot vouch for, and is then repeated with the threads' whole blocks.
"""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from mapsmt.checking.inputs import variations
from mapsmt.checking.subject import Subject
from mapsmt.checking.witness import Witness
from mapsmt.core.errors import LimitError
from mapsmt.core.limits import Deadline
from mapsmt.core.span import Span
from mapsmt.interpreter import Ending, Execution, Setup, ThreadId, run
from mapsmt.interpreter.setup import points

_FEW_STEPS = 20_000
_MANY_STEPS = 500_000
_BLOCK_STEPS = 1_500_000
_MAX_WASTED = 1_000_000
"""Steps of runs that showed nothing. Past them, other inputs wait with the long runs."""
_LONG_TRIES = 4
_MAX_THREADS = 4096
_STOPPED = frozenset([Ending.BLOCKED, Ending.STUCK])


class Trial(NamedTuple):
    """What to run, and what to look for. `settled` says that nobody needs the answer any more."""

    witness: Witness
    exact: bool
    watch: frozenset[Span]
    shows: Callable[[Execution], bool]
    settled: Callable[[], bool]


class Replayer:
    """Short runs are made at once. Long ones wait until all questions have been asked, so that a
    hard alarm cannot take the time that an easy one needs."""

    def __init__(self, subject: Subject) -> None:
        self._subject = subject
        self._has_data = subject.has_data
        self._waiting: list[tuple[int, Trial, Setup]] = []
        self._wasted = 0
        self.outgrown = False
        """Whether the last trial ran out of steps, and did nothing to contradict its model."""

    def prove(self, trial: Trial) -> bool:
        """Whether a short run shows it."""
        self.outgrown = False
        first = replace(trial.witness.setup, watch=trial.watch, steps=_FEW_STEPS)
        first = replace(first, strict=self._has_data and not trial.exact)
        stuck, signature = False, self._subject.program.signature
        for rank, setup in enumerate(variations(first, signature) if self._has_data else [first]):
            later = (
                [self._blocks(setup, trial.witness)]
                if self._has_data and rank < _LONG_TRIES
                else []
            )
            if rank and self._wasted > _MAX_WASTED:
                later.insert(0, setup)
            elif not stuck:
                shown, endings = self._try(trial, setup, self._subject.deadline)
                if not shown and Ending.EXHAUSTED in endings and trial.exact and not rank:
                    longer = replace(setup, steps=_MANY_STEPS)
                    shown, endings = self._try(trial, longer, self._subject.deadline)
                    self.outgrown = Ending.EXHAUSTED in endings and _STOPPED.isdisjoint(endings)
                elif Ending.EXHAUSTED in endings:
                    later.insert(0, replace(setup, steps=_MANY_STEPS))
                if shown or (trial.exact and _STOPPED.isdisjoint(endings)):
                    return shown
                stuck = Ending.EXHAUSTED in endings or (Ending.STUCK in endings and rank > 0)
            self._waiting += [(rank, trial, setup) for setup in later if setup]
        return False

    def persist(self, share: float) -> None:
        """Make the long runs, the likeliest first, for this share of the time limit at most."""
        deadline = self._subject.deadline
        budget = Deadline(min(share * deadline.seconds, deadline.remaining()))
        waiting, self._waiting = sorted(self._waiting, key=lambda entry: entry[0]), []
        with contextlib.suppress(LimitError):  # What is not proven by then stays a suspect.
            for _, trial, setup in waiting:
                if not trial.settled():
                    budget.check()
                    self._try(trial, setup, budget)

    def _try(
        self, trial: Trial, setup: Setup, deadline: Deadline
    ) -> tuple[bool, set[Ending | None]]:
        def over(execution: Execution) -> bool:
            return bool(execution.broken) or trial.settled() or trial.shows(execution)

        is_long = setup.steps * len(setup.threads or ()) > 2 * _FEW_STEPS
        execution = run(self._subject.program, setup, deadline, over if is_long else None)
        if execution.broken:
            return False, {Ending.BLOCKED}
        shown = over(execution)
        self._wasted += 0 if shown else execution.steps
        return shown, {trace.ending for trace in execution.traces}

    def _blocks(self, setup: Setup, witness: Witness) -> Setup | None:
        signature = self._subject.program.signature
        blocks = list(dict.fromkeys(thread.block for thread in witness.threads))
        count = len(blocks) * math.prod(setup.parameters[axis.size] for axis in signature.threads)
        if count > _MAX_THREADS or signature.locals or (count <= 2 and setup.strict):
            return None
        inside = points(signature.threads, setup.parameters)
        threads = [ThreadId(thread, block) for block in blocks for thread in inside]
        return replace(setup, threads=threads, strict=True, steps=_BLOCK_STEPS // count)
