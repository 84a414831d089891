"""Whether a careful caller meets a race, by running its witness again with other values.

The witness is first made to meet the conditions. If it still races, it is run with greater strides
and with tables that are spread out. Where that parts the two accesses, the race came from the
layout, in a way that no condition describes.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

from mapsmt.algebra.terms import Op, Term
from mapsmt.checking.grading import conditions
from mapsmt.checking.grading.callers import Callers
from mapsmt.checking.grading.conditions import Condition, Kind
from mapsmt.checking.grading.fairness import is_fair
from mapsmt.checking.grading.outline import arithmetic, indices
from mapsmt.checking.grading.reruns import Example, Reruns
from mapsmt.checking.grading.tables import FAR
from mapsmt.checking.oracle import Oracle
from mapsmt.checking.replay import with_whole_blocks
from mapsmt.core.floats import FORMATS

GREAT_WIDTH = 1024
_BLOCK_STEPS = 100_000


class Harm(IntEnum):
    UNSEEN = 0
    LIKELY = 1  # only with values that a run cannot vouch for
    SHOWN = 2  # a run has the race change what is read or what is left


class Judgement(NamedTuple):
    example: Example
    harm: Harm
    needs: tuple[str, ...]
    """What the example's caller does that is odd."""
    broken: Sequence[Condition]
    too_small: Term | None

    @property
    def is_evidence(self) -> bool:
        return self.harm is Harm.SHOWN and not self.needs

    @property
    def worth(self) -> tuple[bool, Harm]:
        return self.is_evidence, self.harm

    @property
    def outgrows_a_tile(self) -> bool:
        """Whether two stores meet in a block that is too large, and whose size is not in sight."""
        return not self.example.has_a_read and any(c.kind is Kind.TILE for c in self.broken)


class Evidence:
    """For the races of one array."""

    def __init__(self, callers: Callers, runs: Reruns, oracle: Oracle) -> None:
        self.callers, self._runs, self._oracle = callers, runs, oracle
        self._subject = callers.use.outline.subject
        self.widened: set[Term] = set()
        """The widths that were made great for the solver. A race that comes back is not theirs."""

    def judge(self, example: Example) -> Judgement:
        callers, runs, tables = self.callers, self._runs, self.callers.tables
        named = {(each.thread, each.block) for each in example.race.accesses}
        pair = [each for each in example.setup.threads or () if (each.thread, each.block) in named]
        if example.setup.strict and len(pair) < len(example.setup.threads or ()):  # It is slow.
            example = runs.racing(example.changed(threads=pair)) or example
        tries = (runs.racing(example.changed(filling)) for filling in tables.careful())
        filled = next(filter(None, tries), None)
        example = self._meeting(filled or example, callers.all)
        broken = [] if filled else [each for each in callers.own if each.kind is Kind.TABLE]
        found = callers.broken(callers.all, example.setup.parameters)
        broken += (each for each in found if self._is_odd(each, example))
        needs, too_small = (*conditions.needs(broken), *(() if filled else tables.too_long)), None
        for phrase, changed, width in () if needs else self._with_more_room(example):
            if runs.parts(example, changed):
                needs, too_small = (phrase,), width
                break
        harm, harmful = self._harm(example)
        return Judgement(harmful or example, harm, needs, broken, too_small)

    def _meeting(self, example: Example, wanted: Sequence[Condition]) -> Example:
        """With as many of the conditions met as the race allows. A group that fails is halved."""
        wanted = self.callers.broken(wanted, example.setup.parameters)
        values = wanted and self.callers.raised(example.setup.parameters, wanted)
        if values and (found := self._runs.racing(example.changed(parameters=values))):
            return found
        if half := len(wanted) // 2:
            return self._meeting(self._meeting(example, wanted[:half]), wanted[half:])
        return example

    def _is_odd(self, condition: Condition, example: Example) -> bool:
        """Another array's size counts only if a run has shown the race to need it. Code that
        handles the rest of a size is there because the size may have one."""
        if condition not in self.callers.own:
            return self.callers.raised(example.setup.parameters, [condition]) is not None
        if condition.kind is Kind.MULTIPLE:
            return is_fair(self._subject, self._oracle, [condition], [example.key]) is not False
        return True

    def _with_more_room(self, example: Example) -> Iterator[tuple[str, Example, Term | None]]:
        """Each with what the race needs if it is then gone, and the parameter that is raised."""
        callers, use, values = self.callers, self.callers.use, example.setup.parameters
        for phrase, filling in callers.tables.roomier(example.has_a_read):
            yield phrase, example.changed(filling), None
        places = arithmetic(*indices(() if callers.tables.updates else use.writes))
        placing = {term.name for term in places if term.op is Op.VAR}
        for scale in self._subject.program.signature.parameters:
            if scale.float_bits and scale.name in placing:
                more = {**values, scale.name: FORMATS[f"f{scale.float_bits}"].encode(FAR)}
                phrase = f"`{scale.name}` is too small to keep the places apart"
                yield phrase, example.changed(parameters=more), None
        great = max([GREAT_WIDTH, *(values[each.name] for each in use.involved)])
        widest = max((each.size.data for each in use.accesses if each.size.is_const), default=1)
        for each in (each for each in callers.movable if each not in self.widened):
            if each not in use.strides and values[each.name] >= great:
                continue
            if raised := callers.raised(values, (), {each: 2 * (values[each.name] + widest) - 1}):
                name = callers.name(each)
                yield f"`{name}` is only {values[name]}", example.changed(parameters=raised), each

    def _harm(self, example: Example) -> tuple[Harm, Example | None]:
        runs, setup, use = self._runs, example.setup, self.callers.use
        is_atomic = any(access.mode == "atomic" for access in example.race.accesses)
        if is_atomic or setup.allow_same_value or not (self._subject.has_data and setup.threads):
            return Harm.SHOWN, None
        tolerant = replace(setup, allow_same_value=True)
        if example.has_a_read:
            reads_back = {o.indices for o in use.writes} & {o.indices for o in use.reads}
            is_harmless = reads_back and not runs.racing(replace(example, setup=tolerant))
            return Harm.UNSEEN if is_harmless else Harm.SHOWN, None
        *_, varied = self._subject.inputs.plain(tolerant)
        for each in (tolerant, varied):
            if found := runs.racing(replace(example, setup=each).changed(strict=True)):
                return Harm.SHOWN, found
        guessing = replace(example, setup=varied).changed(strict=False)
        if not runs.racing(guessing):
            return Harm.UNSEEN, None
        if blocks := with_whole_blocks(self._subject.program.signature, guessing.setup):
            steps = _BLOCK_STEPS // len(blocks.threads or [0])
            whole = replace(example, setup=replace(blocks, steps=steps))
            if found := runs.racing(whole):
                return Harm.SHOWN, found
            equal = runs.racing(whole.changed(allow_same_value=False))
            if (
                equal
                and equal.pair
                and all(e.stored and None not in [*e.stored] for e in equal.pair)
            ):
                return Harm.UNSEEN, None
        return Harm.LIKELY, None
