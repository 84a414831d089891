"""Run a witness on the interpreter. Only what a run shows is proven.

Where the accesses are exact, data cannot matter (the paper's Theorem 1), so the two threads run
alone, and any guess will do for what they cannot know. Otherwise the run is strict: it stops at a
value that it cannot vouch for, and is then repeated with the threads' whole blocks.
"""

from __future__ import annotations

import contextlib
import itertools
import math
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from mapsmt.checking.subject import Subject
from mapsmt.checking.witness import Witness
from mapsmt.core.errors import LimitError
from mapsmt.core.limits import Deadline
from mapsmt.core.signature import Signature
from mapsmt.core.span import Span
from mapsmt.interpreter import Ending, Execution, Setup, ThreadId, run
from mapsmt.interpreter.setup import points

_FEW_STEPS = 20_000
_MANY_STEPS = 500_000
_BLOCK_STEPS = 1_500_000
_SHORTER = 8
"""A first look at whole blocks has this many times fewer steps."""
_MAX_THREADS = 4096
_MAX_REALISED = 4
_MAX_DRAWS = 80
"""For one trial."""
_SEARCH_STEPS = 2_000_000
"""For the drawn inputs of all the trials of a kernel."""
_PROBE_STEPS = 1_000_000
"""For the runs that have no model to go by."""
_SHARE_FOR_A_GLANCE, _EFFORT_OF_A_GLANCE = 0.02, 0.04
_STEPS_TO_COMPILE = 30
"""What it costs to prepare a statement for a run."""
_STOPPED = frozenset([Ending.BLOCKED, Ending.STUCK])


class Trial(NamedTuple):
    """What to run, and what to look for. `settled` says that nobody needs the answer any more."""

    witness: Witness
    exact: bool
    watch: frozenset[Span]
    shows: Callable[[Execution], bool]
    settled: Callable[[], bool]
    others: Iterable[Witness] = ()
    """Further witnesses, which take time to find."""


class _Run(NamedTuple):
    """A setup, and whether it is too long for a first look."""

    setup: Setup
    long: bool = False


_Endings: TypeAlias = set[Ending | None]
_Runs: TypeAlias = Generator[_Run, _Endings, None]
"""Yields what to run next, and is told how the threads ended."""


class Replayer:
    """A model is run at once, and the first few get a glance at other inputs. The rest of that
    search, and long runs, wait until all questions have been asked, so that a hard alarm cannot
    take the time that an easy one needs."""

    def __init__(self, subject: Subject) -> None:
        self._subject = subject
        self._searches: deque[tuple[Trial, _Runs, _Endings | None]] = deque()
        self._long: list[tuple[Trial, Setup]] = []
        self._spent = 0
        self.outgrown = False
        """Whether the last trial ran out of steps, and did nothing to contradict its model."""

    def prove(self, trial: Trial) -> bool:
        """Whether a short run shows it."""
        questions = self._subject.questions
        if questions.has_split_barriers or questions.flow.has_flags:
            trial = trial._replace(exact=False)
        deadline, setup = self._subject.deadline, self._setup(trial, trial.witness)
        shown, endings = self._try(trial, setup, deadline)
        self.outgrown = False
        if not shown and Ending.EXHAUSTED in endings and trial.exact:
            shown, endings = self._try(trial, replace(setup, steps=_MANY_STEPS), deadline)
            self.outgrown = Ending.EXHAUSTED in endings and _STOPPED.isdisjoint(endings)
        if self._subject.has_data and not (shown or (trial.exact and _STOPPED.isdisjoint(endings))):
            self._searches.append((trial, self._runs(trial), None))
            self.search(_SHARE_FOR_A_GLANCE, _EFFORT_OF_A_GLANCE)
        return shown or trial.settled()

    def search(self, share: float, effort: float = 1) -> None:
        """Try other inputs, for all trials in turn, for this share of the time limit at most."""
        self._search(self._budget(share), effort)

    def _search(self, budget: Deadline, effort: float) -> None:
        with contextlib.suppress(LimitError):  # What is not proven by then stays a suspect.
            while self._searches and self._spent < effort * _SEARCH_STEPS:
                budget.check()
                trial, runs, endings = self._searches.popleft()
                try:
                    setup, long = next(runs) if endings is None else runs.send(endings)
                except StopIteration:
                    continue
                if trial.settled():
                    continue
                if long:
                    self._long.append((trial, setup))
                shown, endings = (False, set()) if long else self._try(trial, setup, budget, True)
                if not shown:
                    self._searches.append((trial, runs, endings))

    def persist(self, share: float) -> None:
        """Finish the search, and then make the long runs. Each has half of the time at least,
        however much the solver has taken."""
        budget = self._subject.deadline.beside(share)
        self._search(budget.part(1 / 2), 1)
        waiting, self._long = self._long, []
        with contextlib.suppress(LimitError):
            for trial, setup in waiting:
                if not trial.settled():
                    budget.check()
                    self._try(trial, setup, budget)

    def whole_blocks(self, trials: Iterable[Trial], share: float) -> None:
        """One short run of each trial's blocks, on plain inputs, and one on drawn ones."""
        budget, inputs = self._budget(share), self._subject.inputs
        searched, self._spent = self._spent, 0  # These steps have a bound of their own.
        setups = (
            (trial, with_whole_blocks(self._subject.program.signature, setup))
            for trial in trials
            for start in [self._setup(trial, trial.witness)]
            for setup in (list(inputs.plain(start))[-1], inputs.drawn(start))
        )
        with contextlib.suppress(LimitError):
            for trial, blocks in setups:
                if trial.settled() or self._spent > _PROBE_STEPS:
                    break
                if blocks:
                    budget.check()
                    self._try(trial, replace(blocks, steps=blocks.steps // 2), budget, True)
        self._spent = searched

    def _budget(self, share: float) -> Deadline:
        return self._subject.deadline.part(share)

    def _setup(self, trial: Trial, witness: Witness) -> Setup:
        strict = self._subject.has_data and not trial.exact
        setup = replace(witness.setup, watch=trial.watch, steps=_FEW_STEPS, strict=strict)
        if self._subject.questions.has_split_barriers:  # A phase ends only if all are there.
            return (
                with_whole_blocks(self._subject.program.signature, replace(setup, strict=False))
                or setup
            )
        return setup

    def _runs(self, trial: Trial) -> _Runs:
        """The likeliest first: the model's inputs, plain ones, realised ones, and drawn ones."""
        inputs, starts = self._subject.inputs, [self._setup(trial, trial.witness)]
        for setup in (starts[0], *inputs.plain(starts[0])):
            if self._subject.questions.flow.has_flags:
                for schedule in schedules(self._subject.program.signature, setup):
                    yield _Run(schedule)
            yield from self._escalated(setup, thorough=True)
        for witness in itertools.islice(trial.others, _MAX_REALISED):
            starts.append(self._setup(trial, witness))
            yield from self._escalated(starts[-1], thorough=len(starts) == 2)
        for start in itertools.islice(itertools.cycle(starts), _MAX_DRAWS):
            yield from self._escalated(inputs.drawn(start), thorough=False)

    def _escalated(self, setup: Setup, thorough: bool) -> _Runs:
        """The two threads, and their blocks if they need the others. A `thorough` try also asks
        for more steps, and for the blocks in any case, since others' atomics may matter."""
        endings = yield _Run(setup)
        if thorough and Ending.EXHAUSTED in endings:
            yield _Run(replace(setup, steps=_MANY_STEPS), long=True)
        blocks = with_whole_blocks(self._subject.program.signature, setup)
        if blocks is None:
            return
        if Ending.STUCK in endings:
            endings = yield _Run(replace(blocks, steps=blocks.steps // _SHORTER))
            thorough &= Ending.EXHAUSTED in endings
        if thorough:
            yield _Run(blocks, long=True)

    def _try(
        self, trial: Trial, setup: Setup, deadline: Deadline, counts: bool = False
    ) -> tuple[bool, _Endings]:
        def over(execution: Execution) -> bool:
            return bool(execution.broken) or trial.settled() or trial.shows(execution)

        execution = run(self._subject.program, setup, deadline, over)
        if counts:
            self._spent += execution.steps + _STEPS_TO_COMPILE * self._subject.size
        if execution.broken:
            return False, {Ending.BLOCKED}
        return over(execution), {trace.ending for trace in execution.traces}


def with_whole_blocks(signature: Signature, setup: Setup) -> Setup | None:
    """A strict run of the blocks that the setup's threads are in, if that is new and can be had."""
    blocks = list(dict.fromkeys(thread.block for thread in setup.threads or ()))
    count = len(blocks) * math.prod(setup.parameters[axis.size] for axis in signature.threads)
    if count > _MAX_THREADS or signature.locals or (count <= 2 and setup.strict):
        return None
    inside = points(signature.threads, setup.parameters)
    threads = [ThreadId(thread, block) for block in blocks for thread in inside]
    return replace(setup, threads=threads, strict=True, steps=_BLOCK_STEPS // count)


def schedules(signature: Signature, setup: Setup) -> Iterator[Setup]:
    """Where flags order threads, it matters who goes first, and others may have to come between.
    So the two threads are run in both orders: alone, with their blocks, and with as much of the
    grid as can be had, both ahead of them and behind."""
    pair = list(setup.threads or ())
    yield replace(setup, threads=pair[::-1])
    size = math.prod(setup.parameters[axis.size] for axis in signature.threads)
    own = list(dict.fromkeys(thread.block for thread in pair))
    if signature.locals or size * len(own) > _MAX_THREADS:
        return
    inside, room = points(signature.threads, setup.parameters), _MAX_THREADS // size - len(own)
    near = {axis.size: min(setup.parameters[axis.size], room + 1) for axis in signature.blocks}
    grid = itertools.product(*(range(near[axis.size]) for axis in signature.blocks))
    rest = list(itertools.islice((block for block in grid if block not in own), room))
    for blocks in (own, rest + own) if rest else (own,):
        others = [ThreadId(thread, block) for block in blocks for thread in inside]
        others = [thread for thread in others if thread not in pair]
        steps = min(_BLOCK_STEPS // _SHORTER * 2 // (size * len(blocks)) + 200, _FEW_STEPS)
        for threads in (others + pair, pair[::-1] + others[::-1]) if others else ():
            yield replace(setup, threads=threads, steps=steps)
