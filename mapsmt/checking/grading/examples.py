"""Runs that race although they meet many preconditions. Each such run rules those out as excuses.

A witness is changed to meet what it breaks, and is run again. That takes no solver, and what
it ends with looks more like a real launch too.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from mapsmt.algebra.from_syntax import Translator
from mapsmt.algebra.logic import TRUE
from mapsmt.algebra.symbols import Symbols
from mapsmt.algebra.terms import BLOCK, THREAD, Term
from mapsmt.checking import witness as show
from mapsmt.checking.findings import RaceKey
from mapsmt.checking.grading.mending import mended, value_of
from mapsmt.checking.grading.preconditions import Precondition, under
from mapsmt.checking.replay import with_whole_blocks
from mapsmt.checking.same_values import without_harmless_reads
from mapsmt.checking.subject import Subject
from mapsmt.core import kernel, protocol
from mapsmt.core.expressions import Expr, names
from mapsmt.core.limits import Deadline
from mapsmt.core.report import Race
from mapsmt.core.signature import Promise
from mapsmt.interpreter import Ending, Execution, Setup, run

_STEPS = 5_000
_BLOCK_STEPS = 60_000
_MAX_SINGLY = 6


class Example(NamedTuple):
    """A race, the setup that shows it, and the promises about tables that this keeps."""

    race: Race
    setup: Setup
    promises: frozenset[Precondition]


class Examples:
    def __init__(self, subject: Subject, deadline: Deadline) -> None:
        self._subject, self._deadline = subject, deadline
        signature = subject.program.signature
        self._translator = Translator(Symbols(signature).__getitem__, signature.array)
        self._kept: list[Expr] = []
        """The translator knows expressions by their identity."""

    def term(self, condition: Expr) -> Term:
        self._kept.append(condition)
        return self._translator.truth(condition)

    @cached_property
    def _launch(self) -> list[Term]:
        stated = (a.condition for a in self._subject.program.signature.assumptions)
        terms = (self.term(c) for c in stated if "@" not in "".join(names(c)))
        return [term for term in terms if not term.flags & (THREAD | BLOCK)]

    def always_holds(self, precondition: Precondition) -> bool:
        return not isinstance(precondition.says, Promise) and self.term(precondition.says) is TRUE

    def broken(
        self,
        values: Mapping[str, int],
        promises: Collection[Precondition],
        among: Iterable[Precondition],
    ) -> list[Precondition]:
        """Those that the values break, and the promises that are not known to be kept."""
        return [
            each
            for each in among
            if each not in promises
            and (isinstance(each.says, Promise) or not value_of(self.term(each.says), values))
        ]

    def grown(
        self, key: RaceKey, example: Example, wanted: Sequence[Precondition], tolerant: bool
    ) -> Example:
        """With `tolerant`, the race has to stay one that changes a value."""
        broken = self.broken(example.setup.parameters, example.promises, wanted)
        if not broken:
            return example
        if whole := self._meeting(key, example, wanted, broken, tolerant, blocks=True):
            return whole
        for each in broken[:_MAX_SINGLY] if len(broken) > 1 else ():
            example = self._meeting(key, example, wanted, [each], tolerant) or example
        return example

    def _meeting(
        self,
        key: RaceKey,
        example: Example,
        wanted: Sequence[Precondition],
        more: Sequence[Precondition],
        tolerant: bool,
        blocks: bool = False,
    ) -> Example | None:
        setup = example.setup
        broken = set(self.broken(setup.parameters, example.promises, wanted))
        if broken.isdisjoint(more):
            return example
        kept = [each for each in wanted if each in more or each not in broken]
        tests = [self.term(each.says) for each in kept if not isinstance(each.says, Promise)]
        values = mended(setup.parameters, [*tests, *self._launch])
        if values is None:
            return None
        promises = frozenset(each for each in kept if isinstance(each.says, Promise))
        strict = setup.strict or tolerant or not self._is_exact(key)
        setup = replace(setup, parameters=values, strict=strict, steps=min(setup.steps, _STEPS))
        found = self._shown(key, setup, promises, tolerant)
        if found is None and blocks and (wider := self._with_blocks(setup)):
            found = self._shown(key, wider, promises, tolerant)
        return found

    def _with_blocks(self, setup: Setup) -> Setup | None:
        wider = with_whole_blocks(self._subject.program.signature, setup)
        return wider and replace(wider, steps=_BLOCK_STEPS // len(wider.threads or [0]))

    def harmful(self, key: RaceKey, example: Example) -> Example | None:
        """The example on inputs for which the race changes what is read or left, if it is plain
        that there are some."""
        modes = {access.mode for access in example.race.accesses}
        subject, setup = self._subject, example.setup
        if not subject.has_data or "atomic" in modes:
            return example
        if "read" in modes:
            return self._shown(key, setup, example.promises, tolerant=True) and example
        for varied in subject.inputs.plain(replace(setup, strict=True)):
            if found := self._shown(key, varied, example.promises, tolerant=True):
                return found
        return None

    def _is_exact(self, key: RaceKey) -> bool:
        """Whether no guess of a lenient run can reach the accesses on these lines."""
        accesses = self._subject.accesses(key)
        return not (self._subject.barrier_blame or any(access.blame for access in accesses))

    @cached_property
    def _assumes(self) -> bool:
        program = self._subject.program
        if isinstance(program, kernel.Kernel):
            return any(isinstance(s, kernel.Assume) for s in kernel.statements(program.body))
        return any(isinstance(s, protocol.Assume) for s in protocol.statements(program.body))

    def _shown(
        self, key: RaceKey, setup: Setup, promises: frozenset[Precondition], tolerant: bool
    ) -> Example | None:
        subject = self._subject
        watch = subject.unordered_places(key[0])
        setup = replace(setup, watch=watch, allow_same_value=tolerant or setup.allow_same_value)

        def race(execution: Execution) -> Race | None:
            found = without_harmless_reads(execution) if tolerant else execution.races()
            for seen, a, b in subject.counted(found):
                if subject.fits(seen, key):
                    return show.proven_race(subject.protocol.signature, execution, a, b)
            return None

        def is_over(execution: Execution) -> bool:
            return bool(execution.broken or (not self._assumes and race(execution)))

        execution = run(under(subject.program, promises), setup, self._deadline, is_over)
        endings = {trace.ending for trace in execution.traces}
        # A thread that stops early may yet have an assumption to meet.
        unsure = self._assumes and not endings <= {Ending.FINISHED, Ending.RETURNED}
        if execution.broken or execution.divergences or Ending.BLOCKED in endings or unsure:
            return None
        shown = race(execution)
        setup = replace(setup, allow_same_value=subject.options.allow_same_value)
        return Example(shown, setup, promises) if shown else None
