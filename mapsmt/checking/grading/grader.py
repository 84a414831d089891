"""Grade a kernel's races, by checking it again under the fewest preconditions that could help.

Each check that fails gives a run, and the next set has to rule out that run too. A run that breaks
no fair precondition shows a defect. The last check is of the whole kernel, so that no defect can
hide behind a milder race.

Strides and signs are needed many at a time, and each that is missing makes the queries harder. So a
set that is not proved at once gets all of them, and then loses those that a proof can do without.
"""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from mapsmt.checking.examination import Examination
from mapsmt.checking.findings import Findings, RaceKey
from mapsmt.checking.grading.catalogue import candidates
from mapsmt.checking.grading.choice import Chosen, fewest, trimmed
from mapsmt.checking.grading.examples import Example, Examples
from mapsmt.checking.grading.fairness import is_fair
from mapsmt.checking.grading.independence import is_independent
from mapsmt.checking.grading.outline import Outline
from mapsmt.checking.grading.preconditions import Kind, Precondition, under
from mapsmt.checking.oracle import Oracle
from mapsmt.checking.subject import Subject
from mapsmt.core.errors import LimitError
from mapsmt.core.protocol import Mode
from mapsmt.core.report import Grade, Verdict
from mapsmt.core.signature import Promise
from mapsmt.interpreter.setup import Setup, parameter_values

_SHARE = 0.6
_SHARE_OF_A_ROUND = 0.35
_SHARE_TO_REFINE = 0.15
_SHARE_ONCE_SETTLED = 0.03
"""Of the time limit. Once the kernel has its grade, milder ones for some races cannot change it."""
_MAX_ROUNDS = 30


class Grading(NamedTuple):
    grade: Grade
    unless: tuple[str, ...] = ()
    complete: bool = True


class _Obstacle(NamedTuple):
    """Something that went wrong, and the candidates that would have ruled it out."""

    key: RaceKey | None
    broken: tuple[Precondition, ...]
    proven: bool
    harmless: bool = False
    """Whether it may be a race of equal values, which counts only while a candidate explains it."""


class _UndecidedError(Exception):
    pass


def grade(subject: Subject, findings: Findings, oracle: Oracle) -> Grading:
    """Puts each race's grade into `findings`, with better witnesses and the races that come to
    light. `oracle` is that of the check, and is told of the further queries."""
    grader = _Grader(subject, findings, oracle)
    with contextlib.suppress(LimitError, RecursionError, _UndecidedError):
        grader.run()  # What has no milder grade when this ends is a defect.
    oracle.queries += grader.oracle.queries
    for key, race in findings.races.items():
        if race.status == "proven" and race.grade is None:
            findings.races[key] = replace(race, grade=Grade.DEFECT)
    proven = [race for race in findings.races.values() if race.grade]
    worst = min((race.grade or Grade.DEFECT for race in proven), key=list(Grade).index)
    if worst is Grade.DEFECT:
        return Grading(worst, complete=bool(grader.defects))
    return Grading(worst, grader.unless)


class _Grader:
    def __init__(self, subject: Subject, findings: Findings, oracle: Oracle) -> None:
        self._subject, self._findings = subject, findings
        self._whole, self._deadline = map(oracle.deadline.beside, (_SHARE, _SHARE_OF_A_ROUND))
        self._limit = oracle.deadline.seconds
        self.oracle = Oracle(oracle.solver, subject.options, self._deadline, subject.machine)
        self.oracle.refuted, self.oracle.signs_have_helped = (
            oracle.refuted,
            oracle.signs_have_helped,
        )
        self._examples = Examples(subject, self._deadline)
        self._candidates: dict[str, list[Precondition]] = {}
        self._obstacles: list[_Obstacle] = []
        self._unfair: list[Chosen] = []
        self._tolerated: set[RaceKey] = set()
        """The races that are no longer to be removed, but to be proved harmless."""
        self._seen: set[RaceKey] = set()
        self._latest: dict[tuple[Chosen, bool], dict[bool, Subject]] = {}
        self._is_generous = True
        """Until all the strides and signs together turn out to be unfair."""
        self.defects: set[RaceKey] = set()
        self.unless: tuple[str, ...] = ()

    @cached_property
    def _outline(self) -> Outline:
        return Outline(self._subject, self._deadline)

    def _among(self, array: str | None) -> list[Precondition]:
        """The candidates that bear on an array, and then those of the other arrays that race."""
        if array is not None and array not in self._candidates:
            self._candidates[array] = candidates(self._outline, array)
        rest = (each for listed in self._candidates.values() for each in listed)
        return sorted(dict.fromkeys([*self._candidates.get(array or "", ()), *rest]), key=_kind)

    @property
    def _open(self) -> set[RaceKey]:
        races = self._findings.races.items()
        return {key for key, race in races if race.status == "proven"} - self.defects

    def run(self) -> None:
        for array, _ in list(self._findings.races):
            self._among(array)
        self._learn(self._findings, Chosen(), tolerant=False)
        for _ in range(_MAX_ROUNDS):
            chosen = self._choose()
            if not self._open:
                return
            self._begin(_SHARE_TO_REFINE)
            if (enough := self._completed(chosen)) is not None:
                self._conclude(Chosen() if enough and self._needs_none(enough) else enough)
                return
        raise _UndecidedError

    def _begin(self, share: float = _SHARE_OF_A_ROUND, of_the_rest: float = 1) -> None:
        if not self.defects:
            seconds = share * self._limit
            self._deadline.restart(min(seconds, of_the_rest * self._whole.remaining()))

    def _completed(self, chosen: Chosen) -> Chosen | None:
        """A fair set like `chosen`, under which the open races go away or are harmless."""
        kept = ample = chosen | self._usual() if chosen and self._is_generous else chosen
        lacks_links = all(Kind.STRIDE in map(_kind, each) for each in (chosen, ample - chosen))
        if ample != chosen and not lacks_links and self._against(chosen) is None:
            kept = chosen
        elif not self._passes(ample):
            return None
        elif ample != chosen:
            kept = self._trimmed(ample)
        self._begin()
        if not kept or is_fair(self._subject, self.oracle, kept, self._open):
            return kept
        self._unfair.append(kept)
        self._is_generous &= kept <= chosen
        return None

    def _usual(self) -> Chosen:
        """The strides, and the signs of all else."""
        listed = [each for each in self._among(None) if not self._examples.always_holds(each)]
        strides = [each for each in listed if each.kind is Kind.STRIDE]
        held = {each.subject for each in strides}
        return Chosen(strides).union(
            each for each in listed if each.kind is Kind.SIGN and each.subject not in held
        )

    def _trimmed(self, ample: Chosen) -> Chosen:
        self._begin(_SHARE_TO_REFINE, of_the_rest=1 / 2)
        return trimmed(self._in_order(ample), self._against)

    def _choose(self) -> Chosen:
        """Where no set can rule out all the obstacles, the latest one that makes it so stays."""
        while True:
            rows = [obstacle.broken for obstacle in self._obstacles]
            if (chosen := fewest(rows, self._unfair)) is not None:
                return chosen
            count = next(n for n in range(len(rows)) if fewest(rows[: n + 1], self._unfair) is None)
            self._concede(self._obstacles[count])

    def _concede(self, obstacle: _Obstacle) -> None:
        key = obstacle.key
        earlier = [o.key for o in self._obstacles if o.harmless]
        if obstacle.harmless or (earlier and (obstacle.broken or not obstacle.proven)):
            self._tolerated.update(filter(None, [key] if obstacle.harmless else earlier))
            doubted = (o for o in self._obstacles if o.harmless or not o.proven)
            gone = [o for o in doubted if o.key is None or o.key in self._tolerated]
            self._obstacles = [o for o in self._obstacles if o not in gone]
            return
        if key is None or not (obstacle.proven or (self.defects and key in self._open)):
            if key is None and obstacle.proven:
                self.defects |= self._open  # Nothing has a meaning after threads have diverged.
            raise _UndecidedError
        if not self.defects:
            self._hurry()
        self.defects.add(key)
        self._obstacles = [o for o in self._obstacles if o.key is None or o.key in self._open]

    def _hurry(self) -> None:
        seconds = _SHARE_ONCE_SETTLED * self._subject.deadline.seconds
        self._deadline.restart(min(seconds, self._deadline.remaining()))

    def _stages(self, chosen: Chosen) -> Iterator[tuple[Collection[RaceKey] | None, bool]]:
        """Which races each check is about, and whether it tolerates equal values."""
        if strict := self._open - self._tolerated:
            yield strict, False
        if tolerated := self._open & self._tolerated:
            yield tolerated, True
        known = self._findings
        all_known = known.complete and not known.unknown and self._open == set(known.races)
        if not self.defects and (chosen or not all_known):
            yield None, bool(self._tolerated)

    def _passes(self, chosen: Chosen) -> bool:
        """Learns from what goes wrong."""
        self._begin()
        for focus, tolerant in self._stages(chosen):
            found = self._examine(chosen, focus, tolerant).findings
            if found.verdict is not Verdict.RACE_FREE:
                self._learn(found, chosen, tolerant)
                return False
        return True

    def _against(self, chosen: Chosen) -> Sequence[Precondition] | None:
        """`None` if the cheapest queries prove `chosen` enough, and else what it may lack."""
        for obstacle in self._obstacles:
            if chosen.isdisjoint(obstacle.broken):
                return obstacle.broken
        if self._deadline.remaining() <= 0:
            return ()
        for focus, tolerant in self._stages(chosen):
            found = self._examine(chosen, focus, tolerant, brief=True).findings
            if found.verdict is not Verdict.RACE_FREE:
                guesses = (self._broken(k, r.parameters, chosen) for k, r in found.races.items())
                return next(guesses, ())
        return None

    def _examine(
        self, chosen: Chosen, focus: Collection[RaceKey] | None, tolerant: bool, brief: bool = False
    ) -> Examination:
        program = under(self._subject.program, self._in_order(chosen))
        options = replace(self._subject.options, max_findings=1)
        subjects = self._latest.get((chosen, tolerant), {})
        self._latest = {(chosen, tolerant): subjects}
        return Examination(
            program, options, self.oracle, False, None, tolerant, focus, brief, subjects
        )

    def _in_order(self, chosen: Chosen) -> list[Precondition]:
        return [each for each in self._among(None) if each in chosen]

    def _learn(self, found: Findings, chosen: Chosen, tolerant: bool) -> None:
        promises = frozenset(each for each in chosen if isinstance(each.says, Promise))
        proven = [key for key in found.races if found.is_proven(key)]
        for key in proven:
            race = found.races[key]
            self._findings.add_race(key, race)
            if key in found.witnesses:
                self._learn_from_run(key, Example(race, found.witnesses[key], promises), tolerant)
            else:
                self._obstruct(key, race.parameters, promises, proven=True)
        for divergence in found.divergences.values():
            self._obstruct(None, divergence.parameters, promises, divergence.status == "proven")
        if not (proven or found.divergences):
            for key, race in found.races.items():
                self._obstruct(key, race.parameters, promises, proven=False)
            if not found.races:
                self._obstacles.append(_Obstacle(None, (), proven=False))

    def _obstruct(
        self, key: RaceKey | None, shown: Mapping[str, int | float], promises: Chosen, proven: bool
    ) -> None:
        self._obstacles.append(_Obstacle(key, self._broken(key, shown, promises), proven))

    def _broken(
        self, key: RaceKey | None, shown: Mapping[str, int | float], promises: Chosen
    ) -> tuple[Precondition, ...]:
        whole = {name: value for name, value in shown.items() if isinstance(value, int)}
        values = parameter_values(self._subject.program.signature, Setup(parameters=whole))
        return tuple(self._examples.broken(values, promises, self._among(key and key[0])))

    def _learn_from_run(self, key: RaceKey, example: Example, tolerant: bool) -> None:
        examples, wanted = self._examples, self._among(key[0])
        signature = self._subject.program.signature
        values = parameter_values(signature, example.setup)
        example = example._replace(setup=replace(example.setup, parameters=values))
        example = examples.grown(key, example, wanted, tolerant)
        harmful = example if tolerant else examples.harmful(key, example)
        shown = harmful or example
        broken = examples.broken(shown.setup.parameters, shown.promises, wanted)
        self._obstacles.append(_Obstacle(key, tuple(broken), True, harmless=harmful is None))
        if key not in self._seen or (harmful and not broken):
            self._seen.add(key)
            self._findings.races[key], self._findings.witnesses[key] = shown.race, shown.setup

    def _needs_none(self, chosen: Chosen) -> bool:
        """Whether the races that `chosen` removes change no value anyway. That is not asked before,
        since values are costly to follow, nor where strides have overlapped."""
        looked_so = all(each.harmless for each in self._obstacles)
        if self.defects or not looked_so or Kind.STRIDE in map(_kind, chosen):
            return False
        self._begin(_SHARE_TO_REFINE)
        found = self._examine(Chosen(), None, tolerant=True, brief=True).findings
        return found.verdict is Verdict.RACE_FREE

    def _conclude(self, chosen: Chosen) -> None:
        """`chosen` has passed. The races that need none of it get the mildest grade."""
        self.unless = tuple(each.text for each in self._in_order(chosen))
        settled = self._open
        if self.defects:
            program = under(self._subject.program, self._in_order(chosen))
            valued = Subject(program, self._subject.options, self._deadline, tolerant=True)
            plain = Subject(program, self._subject.options, self._deadline)
            settled = {
                k for k in settled if is_independent(valued if k in self._tolerated else plain, k)
            }
            settled = self._without_borrowers(settled)
        self._give(settled, Grade.CONDITIONAL if chosen else Grade.SAME_VALUE)
        alike = (settled & self._tolerated) - {obstacle.key for obstacle in self._obstacles}
        alike = self._without_borrowers(alike)
        if chosen and alike and len(alike) < len(self._open):
            self._hurry()
            examination = self._examine(Chosen(), alike, tolerant=True)
            if examination.findings.verdict is Verdict.RACE_FREE and (
                subject := examination.subject
            ):
                self._give({key for key in alike if is_independent(subject, key)}, Grade.SAME_VALUE)

    def _without_borrowers(self, keys: set[RaceKey]) -> set[RaceKey]:
        """A read is harmless only if the writes to its array are, so those must be among `keys`."""
        known = self._findings
        spoilt = {array for array, _ in known.races.keys() - keys}
        reading = {
            key
            for key in keys & self._tolerated
            if any(access.mode is Mode.READ for access in self._subject.accesses(key))
        }
        whole = known.complete and not known.unknown
        return keys - {key for key in reading if key[0] in spoilt or not whole}

    def _give(self, keys: Collection[RaceKey], grade: Grade) -> None:
        unless = self.unless if grade is Grade.CONDITIONAL else ()
        for key in keys:
            self._findings.races[key] = replace(
                self._findings.races[key], grade=grade, unless=unless
            )


def _kind(precondition: Precondition) -> Kind:
    return precondition.kind
