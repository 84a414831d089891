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
        cases, settled = self._cases, set[str]()
        with self._within(_FOR_PROOFS):
            cases.learn(self._findings)
        while True:
            arrays = [a for a in dict.fromkeys(a for a, _ in cases) if a not in settled]
            if settled and not arrays:
                break
            settled.update(arrays, [""])
            self._settle([array for array in arrays if self._is_worth_solving(array)])
            with self._within(_FOR_MORE_WITNESSES):
                self._check_the_rest()
        self._main.queries += self._oracle.queries
        return list(filter(self._may_lack_a_barrier, self._findings.proven))

    def _may_lack_a_barrier(self, key: RaceKey) -> bool:
        """An odd layout of global memory makes blocks meet too, and no barrier parts those."""
        case, signature = self._cases.get(key), self._subject.program.signature
        if case is None or case.proof is not None:
            return case is None
        symbols, broken = self._subject.symbols, case.shown.broken
        is_alone = all(symbols[axis.size].high == 1 for axis in signature.blocks)
        placing = {each.name for each in self._callers.roles(key[0]).parameters}
        is_launch = broken and all(c.names and placing.isdisjoint(c.names) for c in broken)
        is_shared = signature.array(key[0]).space is Space.SHARED
        return bool(is_shared or is_alone or is_launch or not case.shown.needs)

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
        """No proof can pass beside a divergence that a careful caller meets."""
        cases, callers = self._cases, self._callers
        decisive = [a for a in arrays if any(map(self._has_a_defects_shape, cases.open(a)))]
        others = [array for array in arrays if array not in decisive]
        known = {understood(text) for race in self._earlier for text in race.unless}
        for group, share in ((decisive, _FOR_DECISIVE_PROOFS), (others, _FOR_PROOFS)):
            with self._within(share):
                for array in group:
                    if all(
                        callers.broken(callers.conditions(array), callers.values(each.parameters))
                        for each in self._findings.divergences.values()
                    ):
                        self._prover.same_value(array)
                        self._prover.conditional(
                            array, known | {c.text for c in cases.preconditions}
                        )
        with self._within(_FOR_MORE_WITNESSES):
            for array in arrays:
                search_with_room(self._subject, callers, cases, self._oracle, array)

    def _check_the_rest(self) -> None:
        """The first check may have stopped at the races that it had, with a defect yet to find."""
        findings, cases = self._findings, self._cases
        unproved = {key[0] for key in findings.proven if key not in cases or cases[key].is_open}
        is_certain = len(cases) == len(findings.races) and not findings.unknown
        dependent = [case for case in cases.values() if case.is_dependent]
        shaped = (
            key for key, case in cases.items() if case.is_open and self._has_a_defects_shape(key)
        )
        if any(case.shown.is_evidence for case in cases.values()) or any(shaped):
            return
        if findings.complete and (
            unproved or not (is_certain and (dependent or findings.divergences))
        ):
            self._is_whole = is_certain and not unproved
            return
        chosen = cases.preconditions
        tolerant = any(
            c.proof is not None and c.latest.harm is not Harm.SHOWN for c in cases.values()
        )
        found = self._prover.check(
            chosen, Focus(self._subject.arrays - unproved), tolerant
        ).findings
        cases.learn(found)
        if found.verdict is Verdict.RACE_FREE and not unproved:
            self._is_whole = is_certain
            for case in dependent:
                case.proof, case.is_dependent = chosen, False

    def conclude(self) -> Grading:
        races, keys = self._findings.races, self._findings.proven
        for key in keys:
            races[key] = self._graded(key, races[key], self._cases.get(key))
        grades = {races[key].grade for key in keys} | (set() if self._is_whole else {Grade.LATENT})
        worst = next(grade for grade in Grade if grade in grades)
        unless = texts(self._cases.preconditions) if worst is Grade.CONDITIONAL else ()
        return Grading(worst, unless, self._is_complete)

    def _graded(self, key: RaceKey, race: Race, case: Case | None) -> Race:
        if case and case.proof is not None:
            if case.is_dependent:
                needs = case.shown.needs or ("another race of the kernel changes what is stored",)
                return replace(race, grade=Grade.LATENT, needs=needs)
            grade = Grade.CONDITIONAL if case.proof else Grade.SAME_VALUE
            return replace(race, grade=grade, unless=texts(case.proof))
        if (case and self._has_evidence(key, case)) or race.fix or self._has_a_defects_shape(key):
            return replace(race, grade=Grade.DEFECT)
        if case is None:
            return replace(
                race, grade=Grade.LATENT, needs=("values that there was no time to judge",)
            )
        needs = case.shown.needs or ("the two threads store different values",)
        return replace(race, grade=Grade.LATENT, needs=needs)

    def _has_evidence(self, key: RaceKey, case: Case) -> bool:
        """With no proof that the values are equal, it is enough that they seem to differ. A read of
        what its thread has stored is as bad as the stores there."""
        stores = (c for k, c in self._cases.items() if k[0] == key[0] and not c.shown.has_a_read)
        borrows = case.shown.has_a_read and any(each.shown.is_evidence for each in stores)
        return not case.shown.needs and (case.shown.harm is not Harm.UNSEEN or borrows)

    def _has_a_defects_shape(self, key: RaceKey) -> bool:
        """Whether a wait removes it, or it is in shared memory under a launch in sight."""
        if len({bool(access.queue) for access in self._subject.accesses(key)}) > 1:
            return True
        program = self._subject.program
        is_in_sight = getattr(program, "launch", None) or not self._callers.open_sizes
        return program.signature.array(key[0]).space is Space.SHARED and bool(is_in_sight)


def _identity(race: Race) -> tuple[str, frozenset[tuple[str, int]]]:
    return race.array, frozenset((access.file, access.line) for access in race.accesses)
