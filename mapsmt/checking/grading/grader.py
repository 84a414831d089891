"""Gives each race its grade: by evidence, or by a proof, or else by its shape."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from mapsmt.checking.findings import Findings, Focus, RaceKey
from mapsmt.checking.grading.callers import Callers
from mapsmt.checking.grading.cases import Case, Cases
from mapsmt.checking.grading.conditions import texts
from mapsmt.checking.grading.evidence import Evidence, Harm
from mapsmt.checking.grading.proving import Prover
from mapsmt.checking.grading.room import search_with_room
from mapsmt.checking.oracle import Oracle
from mapsmt.checking.subject import Subject
from mapsmt.core.errors import LimitError
from mapsmt.core.language import understood
from mapsmt.core.report import Grade, Race, Verdict
from mapsmt.core.signature import Space

# Shares of the time limit, each for the whole kernel.
_FOR_RUNS = 0.5
_FOR_PROOFS = 0.04
_FOR_DECISIVE_PROOFS = 0.12
"""Where a race's shape would otherwise make it a defect."""
_FOR_MORE_WITNESSES = 0.04


class Grading(NamedTuple):
    grade: Grade
    unless: tuple[str, ...]
    complete: bool


class Grader:
    """`earlier` are the races of another instance of the function. Its search for preconditions is
    not made again: those that it found are checked, and what it left latent gets only runs."""

    def __init__(
        self, subject: Subject, findings: Findings, oracle: Oracle, earlier: Sequence[Race]
    ) -> None:
        self._subject, self._findings, self._earlier = subject, findings, earlier
        self._main, self._budget = oracle, oracle.deadline.beside(_FOR_PROOFS)
        self._oracle = Oracle(oracle.solver, subject.options, self._budget, subject.machine)
        self._oracle.refuted = oracle.refuted
        self._oracle.signs_have_helped = oracle.signs_have_helped
        self._for_runs = subject.deadline.beside(_FOR_RUNS)
        self._callers = Callers(subject, oracle.solver, self._for_runs)
        evidence = Evidence(subject, self._callers, self._oracle, self._for_runs)
        self._cases = Cases(findings, evidence)
        self._prover = Prover(subject, self._callers, self._cases, self._oracle)
        self._is_complete = True
        self._is_whole = False
        """Whether the preconditions leave nothing in the kernel but races of equal values."""

    def search(self) -> list[RaceKey]:
        """Puts better witnesses into the findings, and the races that come to light. Returns those
        that have no proof: `conclude` asks whether a barrier removes them."""
        with self._within(_FOR_PROOFS):
            self._cases.learn(self._findings)
        settled: set[str] = set()
        while arrays := [a for a in dict.fromkeys(a for a, _ in self._cases) if a not in settled]:
            settled.update(arrays)
            self._settle(list(filter(self._is_worth_solving, arrays)))
            with self._within(_FOR_MORE_WITNESSES):
                self._check_the_rest()
        self._main.queries += self._oracle.queries
        return list(filter(self._may_lack_a_barrier, self._findings.proven))

    def conclude(self) -> Grading:
        races, keys = self._findings.races, self._findings.proven
        for key in keys:
            races[key] = self._graded(key, races[key], self._cases.get(key))
        grades = {races[key].grade for key in keys} | (set() if self._is_whole else {Grade.LATENT})
        worst = next(grade for grade in Grade if grade in grades)
        unless = texts(self._cases.preconditions) if worst is Grade.CONDITIONAL else ()
        return Grading(worst, unless, self._is_complete)

    def _graded(self, key: RaceKey, race: Race, case: Case | None) -> Race:
        if case and case.proof is not None and not case.is_dependent:
            grade = Grade.CONDITIONAL if case.proof else Grade.SAME_VALUE
            return replace(race, grade=grade, unless=texts(case.proof))
        if case and case.proof is not None:
            otherwise = "another race of the kernel changes what is stored"
        elif race.fix or self._has_a_defects_shape(key) or self._cases.seems_a_defect(key):
            return replace(race, grade=Grade.DEFECT)
        elif case:
            otherwise = "the two threads store different values"
        else:
            otherwise = "values that there was no time to judge"
        return replace(race, grade=Grade.LATENT, needs=(case and case.shown.needs) or (otherwise,))

    @contextlib.contextmanager
    def _within(self, share: float) -> Iterator[None]:
        self._budget.restart(share * self._main.deadline.seconds)
        try:
            yield
            self._is_complete &= self._budget.remaining() > 0
        except (LimitError, RecursionError):
            self._is_complete = False

    def _is_worth_solving(self, array: str) -> bool:
        latent = {_identity(race) for race in self._earlier if race.grade is Grade.LATENT}
        races = (self._findings.races[key] for key in self._cases.open(array))
        return not latent.issuperset(map(_identity, races))

    def _settle(self, arrays: list[str]) -> None:
        cases = self._cases
        decisive = [a for a in arrays if any(map(self._has_a_defects_shape, cases.open(a)))]
        others = [array for array in arrays if array not in decisive]
        known = {understood(text) for race in self._earlier for text in race.unless}
        for group, share in ((decisive, _FOR_DECISIVE_PROOFS), (others, _FOR_PROOFS)):
            with self._within(share):
                for array in filter(self._may_be_proved, group):
                    self._prover.same_value(array)
                    self._prover.conditional(array, known.union(texts(cases.preconditions)))
        with self._within(_FOR_MORE_WITNESSES):
            for array in arrays:
                search_with_room(self._subject, self._callers, cases, self._oracle, array)

    def _may_be_proved(self, array: str) -> bool:
        """No proof can pass beside a divergence that a careful caller meets."""
        callers, found = self._callers, self._findings.divergences.values()
        own = callers.conditions(array)
        return all(callers.broken(own, callers.values(each.parameters)) for each in found)

    def _check_the_rest(self) -> None:
        """Checks the whole kernel under the preconditions, but for the arrays that have none. The
        first check may have stopped at the races that it had, with a defect yet to find."""
        findings, cases = self._findings, self._cases
        unproved = [key for key in findings.proven if key not in cases or cases[key].proof is None]
        if any(cases.seems_a_defect(key) or self._has_a_defects_shape(key) for key in unproved):
            return
        may_be_whole = not (unproved or findings.unknown) and len(cases) == len(findings.races)
        dependent = [case for case in cases.values() if case.is_dependent]
        if findings.complete and not (may_be_whole and (dependent or findings.divergences)):
            self._is_whole = may_be_whole
            return
        chosen, focus = cases.preconditions, Focus(self._subject.arrays - {a for a, _ in unproved})
        proved = (case for case in cases.values() if case.proof is not None)
        tolerant = any(case.latest.harm is not Harm.SHOWN for case in proved)
        found = self._prover.check(chosen, focus, tolerant).findings
        cases.learn(found)
        if found.verdict is Verdict.RACE_FREE and not unproved:
            self._is_whole = may_be_whole
            for case in dependent:
                case.proof, case.is_dependent = chosen, False

    def _has_a_defects_shape(self, key: RaceKey) -> bool:
        """Whether a wait removes it, or it is in shared memory under a launch in sight."""
        if len({bool(access.queue) for access in self._subject.accesses(key)}) > 1:
            return True
        program, case = self._subject.program, self._cases.get(key)
        is_in_sight = getattr(program, "launch", None) or not self._callers.open_sizes
        is_shared = program.signature.array(key[0]).space is Space.SHARED
        return bool(is_shared and is_in_sight and not (case and case.shown.outgrows_a_tile))

    def _may_lack_a_barrier(self, key: RaceKey) -> bool:
        """An odd layout of global memory makes blocks meet too, and no barrier parts those."""
        case, signature = self._cases.get(key), self._subject.program.signature
        if case is None or case.proof is not None or case.shown.outgrows_a_tile:
            return case is None
        symbols, broken = self._subject.symbols, case.shown.broken
        is_alone = all(symbols[axis.size].high == 1 for axis in signature.blocks)
        placing = {each.name for each in self._callers.roles(key[0]).parameters}
        is_launch = broken and all(c.names and placing.isdisjoint(c.names) for c in broken)
        is_shared = signature.array(key[0]).space is Space.SHARED
        return bool(is_shared or is_alone or is_launch or not case.shown.needs)


def _identity(race: Race) -> tuple[str, frozenset[tuple[str, int]]]:
    return race.array, frozenset((access.file, access.line) for access in race.accesses)
